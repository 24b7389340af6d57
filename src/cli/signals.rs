//! SIGINT and SIGTERM. The first cancels the run, which then prints what it found. A watchdog ends
//! the process when the run cannot do that, or on a second signal.

use super::{
    messages::say,
    status::{Failure, Status},
};
use crate::Error;
use signal_hook::{consts, flag};
use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc,
    },
    thread,
    time::{Duration, Instant},
};

const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// Signals closer than this count as one: `timeout` sends its signal twice.
const ECHO_TIME: Duration = Duration::from_millis(200);
/// After a signal, a write that takes longer than this is blocked.
const BLOCKED_TIME: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Signals {
    /// Stops the run.
    pub cancel: Arc<AtomicBool>,
    /// A signal that the watchdog has not seen yet.
    unseen: Arc<AtomicBool>,
    searching: AtomicBool,
    /// Goes up before and after each write of results, so it is odd during one.
    write_edges: AtomicU64,
}

impl Signals {
    /// Installs the handlers and starts the watchdog. SIGHUP is left alone, for `nohup`.
    pub fn watch() -> Result<Arc<Self>, Failure> {
        let signals = Arc::new(Self::default());
        signals
            .install()
            .map_err(|cause| Failure::System(format!("cannot catch signals: {cause}")))?;
        let watched = Arc::clone(&signals);
        thread::Builder::new()
            .spawn(move || quit(watched.wait_for_trouble()))
            .map_err(Error::Thread)?;
        Ok(signals)
    }

    fn install(&self) -> io::Result<()> {
        for signal in [consts::SIGINT, consts::SIGTERM] {
            flag::register(signal, Arc::clone(&self.cancel))?;
            flag::register(signal, Arc::clone(&self.unseen))?;
        }
        // Once this is caught, a write past the limit on file size fails like one to a full disk.
        #[cfg(unix)]
        flag::register(consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    /// From now on a signal is left to the run.
    pub fn note_search_started(&self) {
        self.searching.store(true, Relaxed);
    }

    /// Runs `write` where the watchdog can see it block.
    pub fn watch_write<T>(&self, write: impl FnOnce() -> T) -> T {
        self.write_edges.fetch_add(1, Relaxed);
        let result = write();
        self.write_edges.fetch_add(1, Relaxed);
        result
    }

    /// Returns why the process must end now.
    fn wait_for_trouble(&self) -> &'static str {
        while !self.unseen.swap(false, Relaxed) {
            thread::sleep(WATCH_INTERVAL);
        }
        if !self.searching.load(Relaxed) {
            return "interrupted before the search began; all heights remain";
        }
        thread::sleep(ECHO_TIME);
        self.unseen.store(false, Relaxed);
        let mut last_change = (self.write_edges.load(Relaxed), Instant::now());
        while !self.unseen.load(Relaxed) {
            thread::sleep(WATCH_INTERVAL);
            let edges = self.write_edges.load(Relaxed);
            if edges != last_change.0 {
                last_change = (edges, Instant::now());
            } else if edges % 2 == 1 && last_change.1.elapsed() > BLOCKED_TIME {
                return "interrupted while the output was blocked; any height may lack results";
            }
        }
        "interrupted twice; any height may lack results"
    }
}

/// Exits with a notice, unless stderr is blocked too.
fn quit(reason: &'static str) {
    let (said, wait) = mpsc::channel::<()>();
    let speaker = thread::Builder::new().spawn(move || {
        say(&format!("incomplete: {reason}"));
        drop(said);
    });
    if speaker.is_ok() {
        // The channel closes or the time runs out; either way the process ends.
        let _ = wait.recv_timeout(BLOCKED_TIME);
    }
    Status::Incomplete.exit()
}
