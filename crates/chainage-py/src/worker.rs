//! Runs jobs on other threads, while the caller's waits without the interpreter lock.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use chainage::Monitor;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `job`, and cancels it if a signal handler raises an exception, as that of Ctrl-C does.
pub fn run<T: Send>(py: Python<'_>, job: impl FnOnce(&Monitor) -> T + Send) -> PyResult<T> {
    let pool = pool(py)?;
    let (monitor, (sender, receiver)) = (&Monitor::new(), channel());
    py.detach(move || {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(job(monitor))));
            loop {
                let signals = match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(result) => return Ok(result),
                    // Only the main thread sees signals, and Python may be shutting down.
                    Err(RecvTimeoutError::Timeout) => Python::try_attach(|py| py.check_signals()),
                    // The job panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err(())),
                };
                if let Some(Err(raised)) = signals {
                    monitor.cancel();
                    return Err(raised);
                }
            }
        })
    })
}

/// This process's pool. A forked child has none of its parent's threads, so it would wait on
/// rayon's global pool for ever. The interpreter lock keeps a fork out of this function.
fn pool(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some((_, pool)) = known.filter(|&(owner, _)| owner == process) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(known.insert((process, Box::leak(Box::new(pool)))).1)
}
