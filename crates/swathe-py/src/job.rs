//! Running work so that other Python threads, and Ctrl-C, need not wait for it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use swathe::{Error, Observer, Runtime};

use crate::error::{Result, warn};

/// Fewer cells than this can take less time than winning the GIL back.
const BRIEF_CELLS: u64 = 1 << 18;
/// Fewer cells than this are done in about a tenth of a second, even by the scalar back end.
const SHORT_CELLS: u64 = 1 << 25;
/// How often the calling thread looks for signals.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
/// How long a cancelled job is waited for. One that is blocked in a read is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);

/// Runs work of a known size with no more ceremony than it needs. It must give no warnings.
pub fn sized<T: Send + 'static>(
    py: Python,
    runtime: &Runtime,
    cells: u64,
    work: impl FnOnce(Runtime) -> swathe::Result<T> + Send + 'static,
) -> Result<T> {
    match cells {
        ..BRIEF_CELLS => Ok(work(runtime.clone())?),
        BRIEF_CELLS..SHORT_CELLS => Ok(py.detach(|| work(runtime.clone()))?),
        _ => watched(py, runtime, work),
    }
}

/// Runs work on a thread of its own, and issues its warnings afterwards.
///
/// Python runs signal handlers only on its main thread, so the calling thread stays free for them.
/// If a handler raises, the work is cancelled.
pub fn watched<T: Send + 'static>(
    py: Python,
    runtime: &Runtime,
    work: impl FnOnce(Runtime) -> swathe::Result<T> + Send + 'static,
) -> Result<T> {
    let watcher = Arc::new(Watcher::default());
    let runtime = runtime.clone().with_observer(watcher.clone());
    let (running, has_ended) = mpsc::channel::<()>();
    let worker = std::thread::Builder::new().spawn(move || {
        let _running = running;
        work(runtime)
    });
    let worker = worker.map_err(|error| Error::from(error).at("cannot start a thread"))?;
    let outcome = py.detach(|| {
        let has_ended = has_ended;
        while has_ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            // While Python shuts down there is nobody to ask.
            if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                watcher.is_cancelled.store(true, Relaxed);
                let _ = has_ended.recv_timeout(GRACE);
                return Err(raised);
            }
        }
        Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    let warnings = std::mem::take(&mut *watcher.warnings());
    warnings.iter().try_for_each(|warning| warn(py, warning))?;
    Ok(outcome?)
}

#[derive(Default)]
struct Watcher {
    is_cancelled: AtomicBool,
    warnings: Mutex<Vec<String>>,
}

impl Watcher {
    fn warnings(&self) -> std::sync::MutexGuard<'_, Vec<String>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Watcher {
    fn warning(&self, message: &str) {
        self.warnings().push(message.into());
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}
