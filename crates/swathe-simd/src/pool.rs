//! How a long computation reaches its caller's threads, since this crate starts none.

/// The caller's threads, and its wish to stop.
pub trait Pool: Sync {
    /// How many tasks can run at once. Results must not depend on it.
    fn threads(&self) -> usize;
    /// Runs both tasks, perhaps at once.
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send));
    /// Whether the caller has given up. The computation may then return anything, soon.
    fn is_cancelled(&self) -> bool;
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
