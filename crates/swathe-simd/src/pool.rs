//! How a long computation reaches its caller's threads, since this crate starts none.

/// The caller's threads, its wish to stop, and its interest in progress.
pub trait Pool: Sync {
    /// How many tasks can run at once. Results must not depend on it.
    fn threads(&self) -> usize;
    /// Runs both tasks, perhaps at once.
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send));
    /// Whether the caller has given up. The computation may then return anything, soon.
    fn is_cancelled(&self) -> bool;
    /// Hears how far the sweep of a long pair has come, from 0 to 1. The short sweeps that then find
    /// the path report lower shares again.
    fn advance(&self, _share: f64) {}
}

/// Sets each item from its index, on the pool's threads. After a cancellation some are left as they were.
pub(crate) fn fill<T: Send>(pool: &dyn Pool, items: &mut [T], of: &(dyn Fn(usize) -> T + Sync)) {
    fn from<T: Send>(
        first: usize,
        pool: &dyn Pool,
        items: &mut [T],
        of: &(dyn Fn(usize) -> T + Sync),
    ) {
        if items.len() > 1 {
            let middle = items.len() / 2;
            let (early, late) = items.split_at_mut(middle);
            pool.join(&mut || from(first, pool, early, of), &mut || {
                from(first + middle, pool, late, of)
            });
        } else if let ([item], false) = (items, pool.is_cancelled()) {
            *item = of(first);
        }
    }
    from(0, pool, items, of);
}

/// A pool for work whose progress says nothing of the whole pair's.
pub(crate) struct Unreported<'a>(pub &'a dyn Pool);

impl Pool for Unreported<'_> {
    fn threads(&self) -> usize {
        self.0.threads()
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        self.0.join(first, second);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// The calling thread alone, never cancelled.
#[derive(Clone, Copy, Debug)]
pub struct Serial;

impl Pool for Serial {
    fn threads(&self) -> usize {
        1
    }

    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        first();
        second();
    }

    fn is_cancelled(&self) -> bool {
        false
    }
}
