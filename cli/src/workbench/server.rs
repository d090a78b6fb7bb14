//! Listens on loopback, and gives each connection a thread.

use std::io::{ErrorKind, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::http::{Answer, Connection, Status};
use super::job::Job;
use super::project::Project;
use super::watch::Watcher;
use super::{guard, routes};
use crate::arguments::{Format, Serve};
use crate::failure::{Failure, Outcome};
use crate::test_file::TestFile;

const USUAL_PORT: u16 = 8642;
const MAX_CONNECTIONS: usize = 64;
const STACK: usize = 64 << 20;
/// How often a job is checked for lateness, and for a client that has gone.
const TICK: Duration = Duration::from_millis(100);

fn listen(port: Option<u16>) -> Result<TcpListener, Failure> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let wanted = port.unwrap_or(USUAL_PORT);
    match bind(wanted) {
        Err(error) if port.is_none() && error.kind() == ErrorKind::AddrInUse => bind(0),
        bound => bound,
    }
    .map_err(|error| Failure::Message(format!("cannot listen on port {wanted}: {error}; choose another with --port")))
}

/// The work is done on another thread, so that this one can stop it.
fn answer(project: &Project<'_>, connection: &mut Connection) -> Answer {
    let head = connection.head()?;
    guard::admit(&head)?;
    let body = connection.body(&head)?;
    let (job, (sender, receiver)) = (&Job::new(project, body), mpsc::channel());
    thread::scope(|scope| {
        let work = move || _ = sender.send(routes::answer(&head, job));
        let worker = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work);
        let worker = worker.map_err(|error| Status::Busy.because(format!("cannot start a thread: {error}")))?;
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(answer) => return answer,
                Err(RecvTimeoutError::Timeout) if job.is_overdue() || connection.is_abandoned() => job.stop(),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    _ = worker.join();
                    return Err(Status::Fault.because("Ambigram has a fault; its terminal has the details"));
                }
            }
        }
    })
}

fn converse(project: &Project<'_>, mut connection: Connection) {
    if connection.is_used() {
        let (Ok(response) | Err(response)) = answer(project, &mut connection);
        _ = connection.send(response);
        connection.linger();
    }
}

pub fn run(arguments: &Serve) -> Outcome {
    let (listener, project) = (listen(arguments.port)?, &Project::new(arguments));
    let watcher = Watcher::start(project)?;
    for path in &arguments.files {
        TestFile::read(path, arguments.layout, project.state().decoding(&arguments.run.reading))?;
    }
    let url = format!("http://{}/", listener.local_addr()?);
    match arguments.run.format {
        Format::Text => writeln!(std::io::stdout(), "The workbench is at {url} until you press Ctrl-C.")?,
        Format::Jsonl => writeln!(std::io::stdout(), "{}", serde_json::json!({ "url": url }))?,
    }
    let (open, patience) = (&AtomicUsize::new(0), project.timeout());
    let patience = patience.clamp(Duration::from_secs(1), Duration::from_secs(10));
    thread::scope(|scope| {
        scope.spawn(|| watcher.run());
        loop {
            let Ok((stream, _)) = listener.accept() else {
                thread::sleep(TICK);
                continue;
            };
            let mut connection = Connection::new(stream, patience);
            if open.load(Ordering::Relaxed) >= MAX_CONNECTIONS {
                _ = connection.send(Status::Busy.because("there are too many connections"));
                continue;
            }
            open.fetch_add(1, Ordering::Relaxed);
            let started = thread::Builder::new().spawn_scoped(scope, move || {
                converse(project, connection);
                open.fetch_sub(1, Ordering::Relaxed);
            });
            if started.is_err() {
                open.fetch_sub(1, Ordering::Relaxed);
            }
        }
    })
}
