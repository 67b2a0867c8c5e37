use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use swathe::{Aligner, Alphabet, Mode, Scoring};

use crate::bases;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged, and the counter does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are those that this needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System`, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<T>(work: impl FnOnce() -> T) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn a_reused_aligner_allocates_nothing_for_a_score() {
    assert_eq!(allocations(|| std::hint::black_box(vec![1])), 1);
    let (query, target) = (bases(1, 300), bases(2, 300));
    let text = [Scoring::edit(Alphabet::Text), Scoring::lcs(Alphabet::Text)];
    for scoring in
        [Scoring::blosum62(), Scoring::dna(), Scoring::edit(Alphabet::Dna)].iter().chain(&text)
    {
        for mode in [Mode::Local, Mode::Global, Mode::Semiglobal, Mode::Overlap] {
            let aligner = Aligner::new(scoring.clone(), mode);
            let scores = || [&target, &query].map(|other| aligner.score(&query, other).unwrap());
            scores();
            assert_eq!(allocations(scores), 0, "{scoring:?}, {mode}");
        }
    }
}
