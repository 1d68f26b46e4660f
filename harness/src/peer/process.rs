//! A child process that answers a line with a line, and cannot outlive us.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::ErrorText;
use crate::stop;

/// The longest line of the protocol, in bytes.
pub const MAX_LINE: u64 = 1 << 20;

/// Of what a program writes to standard error about one request, this much of the start and of the end is kept.
const KEPT_AT_EACH_END: usize = 8 << 10;

/// Why there is no answer. The process is of no use afterwards.
#[derive(Clone, Debug)]
pub enum NoReply {
    /// How it ended, and what it wrote to standard error.
    Ended {
        how: String,
        error: ErrorText,
    },
    Hung(Duration),
    Oversized,
    /// We were told to stop.
    Interrupted,
}

impl std::fmt::Display for NoReply {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            NoReply::Ended { how, .. } => write!(f, "ended ({how})"),
            NoReply::Hung(waited) => write!(f, "gave no answer in {}", humantime::format_duration(*waited)),
            NoReply::Oversized => write!(f, "wrote a line past the limit of {MAX_LINE} bytes"),
            NoReply::Interrupted => f.write_str("was still at work when we were told to stop"),
        }
    }
}

impl From<std::io::Error> for NoReply {
    fn from(error: std::io::Error) -> NoReply {
        NoReply::Ended { how: "it could not be run".to_owned(), error: ErrorText::new(&error.to_string()) }
    }
}

/// A child that ends, with all of its own children, when this is dropped or when we end.
pub(super) struct Supervised {
    pub child: Child,
    watchdog: Option<Child>,
}

pub struct Process {
    supervised: Supervised,
    has_answered: bool,
    requests: Sender<String>,
    replies: Receiver<Vec<u8>>,
    complaints: Arc<Mutex<Vec<u8>>>,
    listener: std::thread::JoinHandle<()>,
}

/// Puts the command in a new process group, whose leader kills the group once our end of its input closes.
/// That happens however we end, SIGKILL included, and reaches the command's own children too.
#[cfg(unix)]
fn watch(command: &mut Command) -> std::io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    let mut watchdog = Command::new("/bin/sh");
    watchdog
        .args(["-c", "read line; kill -s KILL 0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let watchdog = watchdog.process_group(0).spawn()?;
    command.process_group(watchdog.id() as i32);
    Ok(Some(watchdog))
}

#[cfg(not(unix))]
fn watch(_: &mut Command) -> std::io::Result<Option<Child>> {
    Ok(None)
}

/// A command line in the system's shell.
pub(super) fn shell(line: &str) -> Command {
    let (shell, flag) = if cfg!(unix) { ("/bin/sh", "-c") } else { ("cmd", "/C") };
    let mut command = Command::new(shell);
    command.args([flag, line]);
    command
}

impl Supervised {
    pub fn start(command: &mut Command) -> std::io::Result<Supervised> {
        let watchdog = watch(command)?;
        Ok(Supervised { child: command.spawn()?, watchdog })
    }
}

impl Process {
    pub fn start(command: &mut Command) -> std::io::Result<Process> {
        let mut supervised =
            Supervised::start(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let child = &mut supervised.child;
        let (Some(mut input), Some(output), Some(mut errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(std::io::Error::other("its pipes are missing"));
        };
        let ((requests, inbox), (outbox, replies)) = (channel::<String>(), channel());
        // Writing can block as well as reading, so both happen off the thread that keeps the time.
        std::thread::spawn(move || {
            let mut output = BufReader::new(output);
            for request in inbox {
                let mut reply = Vec::new();
                // A program that has closed its input may still have answered.
                let _ = input.write_all(request.as_bytes());
                while reply.trim_ascii().is_empty() && reply.len() as u64 <= MAX_LINE {
                    if !matches!(output.by_ref().take(MAX_LINE + 1).read_until(b'\n', &mut reply), Ok(1..)) {
                        return;
                    }
                }
                let _ = outbox.send(reply);
            }
        });
        let complaints = Arc::new(Mutex::new(Vec::new()));
        let tail = Arc::clone(&complaints);
        let listener = std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let (Ok(length @ 1..), Ok(mut tail)) = (errors.read(&mut chunk), tail.lock()) {
                tail.extend(&chunk[..length]);
                if let Some(excess) = tail.len().checked_sub(2 * KEPT_AT_EACH_END) {
                    tail.drain(KEPT_AT_EACH_END..KEPT_AT_EACH_END + excess);
                }
            }
        });
        Ok(Process { supervised, has_answered: false, requests, replies, complaints, listener })
    }

    pub fn ask(&mut self, request: &str, patience: Duration) -> Result<String, NoReply> {
        let deadline = Instant::now() + patience;
        // Before its first reply, what it has written may be why it could not start.
        if self.has_answered {
            self.complaints.lock().into_iter().for_each(|mut earlier| earlier.clear());
        }
        // If the thread is gone, the wait below says why.
        let _ = self.requests.send(format!("{request}\n"));
        loop {
            match self.replies.recv_timeout(Duration::from_millis(20)) {
                Ok(reply) if reply.len() as u64 > MAX_LINE => return Err(NoReply::Oversized),
                Ok(reply) => {
                    self.has_answered = true;
                    return Ok(String::from_utf8_lossy(&reply).into_owned());
                }
                Err(RecvTimeoutError::Disconnected) => return Err(self.ending()),
                Err(_) if stop::is_due() => return Err(NoReply::Interrupted),
                Err(_) if Instant::now() < deadline => {}
                // A child of its own can hold the pipe open after it has died.
                Err(_) if matches!(self.supervised.child.try_wait(), Ok(Some(_))) => {
                    return Err(self.ending());
                }
                Err(_) => return Err(NoReply::Hung(patience)),
            }
        }
    }

    fn ending(&mut self) -> NoReply {
        let deadline = Instant::now() + Duration::from_millis(200);
        while (matches!(self.supervised.child.try_wait(), Ok(None)) || !self.listener.is_finished())
            && Instant::now() < deadline
        {
            std::thread::sleep(Duration::from_millis(1));
        }
        let status = self
            .supervised
            .child
            .try_wait()
            .ok()
            .flatten()
            .map_or("it closed its output".to_owned(), |status| status.to_string());
        let complaints = self
            .complaints
            .lock()
            .map(|tail| String::from_utf8_lossy(&tail).into_owned())
            .unwrap_or_default();
        NoReply::Ended { how: status, error: ErrorText::from_log(&complaints) }
    }
}

impl Drop for Supervised {
    fn drop(&mut self) {
        // Waiting closes the watchdog's input. Errors here mean that a process is already gone.
        let _ = self.watchdog.as_mut().map(Child::wait);
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
