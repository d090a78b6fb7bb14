//! One request and one response on a connection, with limits on size and time.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use crate::format::json::Json;
use crate::format::record::Setback;

const MAX_HEAD: usize = 32 << 10;
const MAX_HEADERS: usize = 64;
const MAX_BODY: usize = 1 << 20;
const SENDING_TIME: Duration = Duration::from_secs(30);
/// How long the rest of a refused request is read, since closing on unread data would lose the response.
const LINGERING_TIME: Duration = Duration::from_secs(1);
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

#[derive(Clone, Copy)]
pub enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    /// With the method that is allowed.
    WrongMethod(&'static str),
    TooSlow,
    Conflict,
    LengthRequired,
    TooLarge,
    WrongType,
    HeadTooLarge,
    Fault,
    Busy,
}

impl Status {
    fn line(self) -> &'static str {
        match self {
            Status::Ok => "200 OK",
            Status::BadRequest => "400 Bad Request",
            Status::Forbidden => "403 Forbidden",
            Status::NotFound => "404 Not Found",
            Status::WrongMethod(_) => "405 Method Not Allowed",
            Status::TooSlow => "408 Request Timeout",
            Status::Conflict => "409 Conflict",
            Status::LengthRequired => "411 Length Required",
            Status::TooLarge => "413 Content Too Large",
            Status::WrongType => "415 Unsupported Media Type",
            Status::HeadTooLarge => "431 Request Header Fields Too Large",
            Status::Fault => "500 Internal Server Error",
            Status::Busy => "503 Service Unavailable",
        }
    }

    pub fn because(self, message: impl AsRef<str>) -> Response {
        let body = Response::object(|json| {
            json.key("status").string("refused");
            json.key("message").string(message.as_ref());
        });
        Response { status: self, ..body }
    }
}

pub struct Response {
    status: Status,
    media_type: &'static str,
    body: String,
}

/// A response, or a refusal.
pub type Answer = Result<Response, Response>;

impl Response {
    pub fn new(media_type: &'static str, body: impl Into<String>) -> Response {
        Response { status: Status::Ok, media_type, body: body.into() }
    }

    pub fn object(fields: impl FnOnce(&mut Json)) -> Response {
        let mut json = Json::default();
        json.object(fields);
        Response::new("application/json", json.0)
    }

    /// A record like those of `--format jsonl`.
    pub fn result<T>(input: &str, result: Result<T, Setback>, fields: impl FnOnce(&T, &mut Json)) -> Response {
        Response::object(|json| json.record(input, &result, fields))
    }
}

/// All of a request but its body.
pub struct Head {
    pub method: String,
    /// Without the query.
    pub path: String,
    headers: Vec<(String, String)>,
}

impl Head {
    fn of(parsed: &httparse::Request<'_, '_>) -> Head {
        let header = |own: &httparse::Header<'_>| (own.name.into(), String::from_utf8_lossy(own.value).into());
        Head {
            method: parsed.method.unwrap_or("").into(),
            path: parsed.path.and_then(|target| target.split('?').next()).unwrap_or("").into(),
            headers: parsed.headers.iter().map(header).collect(),
        }
    }

    /// A header that comes twice is refused, since which of them counts would be a guess.
    pub fn header(&self, name: &str) -> Result<Option<&str>, Response> {
        let mut found = self.headers.iter().filter(|(own, _)| own.eq_ignore_ascii_case(name));
        match (found.next(), found.next()) {
            (first, None) => Ok(first.map(|(_, value)| value.trim())),
            _ => Err(Status::BadRequest.because(format!("the header {name} comes twice"))),
        }
    }
}

pub struct Connection {
    stream: TcpStream,
    /// What has been read and not yet taken.
    received: Vec<u8>,
    deadline: Instant,
}

impl Connection {
    /// The whole request must arrive within `patience`.
    pub fn new(stream: TcpStream, patience: Duration) -> Connection {
        Connection { stream, received: Vec::new(), deadline: Instant::now() + patience }
    }

    fn time_left(&self) -> io::Result<Duration> {
        let left = self.deadline.saturating_duration_since(Instant::now());
        if left.is_zero() { Err(ErrorKind::TimedOut.into()) } else { Ok(left) }
    }

    fn receive(&mut self) -> Result<(), Response> {
        let mut chunk = [0; 16 << 10];
        let timed = self.time_left().and_then(|left| self.stream.set_read_timeout(Some(left)));
        match timed.and_then(|()| self.stream.read(&mut chunk)).map_err(|error| error.kind()) {
            Ok(length @ 1..) => self.received.extend(&chunk[..length]),
            Err(ErrorKind::Interrupted) => {}
            Err(ErrorKind::TimedOut | ErrorKind::WouldBlock) => {
                return Err(Status::TooSlow.because("the request took too long to arrive"));
            }
            _ => return Err(Status::BadRequest.because("the request ends too soon")),
        }
        Ok(())
    }

    /// Waits for a request. A browser opens some connections that it never uses.
    pub fn is_used(&mut self) -> bool {
        self.receive().is_ok()
    }

    pub fn head(&mut self) -> Result<Head, Response> {
        loop {
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut parsed = httparse::Request::new(&mut headers);
            match parsed.parse(&self.received[..self.received.len().min(MAX_HEAD)]) {
                Ok(httparse::Status::Complete(length)) => {
                    let head = Head::of(&parsed);
                    self.received.drain(..length);
                    return Ok(head);
                }
                Ok(httparse::Status::Partial) if self.received.len() < MAX_HEAD => self.receive()?,
                Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => {
                    return Err(Status::HeadTooLarge.because("a request may have 64 headers, and 32 KiB of them"));
                }
                Err(error) => return Err(Status::BadRequest.because(format!("the request is not HTTP: {error}"))),
            }
        }
    }

    pub fn body(&mut self, head: &Head) -> Result<Vec<u8>, Response> {
        if head.header("Transfer-Encoding")?.is_some() {
            return Err(Status::LengthRequired.because("a body needs a Content-Length"));
        }
        let length = head.header("Content-Length")?.map_or(Ok(0), str::parse::<usize>);
        let length = length.map_err(|_| Status::BadRequest.because("the Content-Length is not a length"))?;
        if length > MAX_BODY {
            return Err(Status::TooLarge.because("a request may have at most 1 MiB"));
        }
        while self.received.len() < length {
            self.receive()?;
        }
        Ok(self.received.drain(..length).collect())
    }

    /// Whether the client has stopped waiting for the response.
    pub fn is_abandoned(&self) -> bool {
        let peeked = self.stream.set_nonblocking(true).and_then(|()| self.stream.peek(&mut [0]));
        _ = self.stream.set_nonblocking(false);
        peeked.map_or_else(|error| error.kind() != ErrorKind::WouldBlock, |length| length == 0)
    }

    pub fn send(&mut self, Response { status, media_type, body }: Response) -> io::Result<()> {
        let allow = if let Status::WrongMethod(method) = status { format!("Allow: {method}\r\n") } else { "".into() };
        let text = format!(
            "HTTP/1.1 {}\r\nContent-Type: {media_type}; charset=utf-8\r\nContent-Length: {}\r\n{allow}\
             Content-Security-Policy: {POLICY}\r\nX-Content-Type-Options: nosniff\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n{body}",
            status.line(),
            body.len()
        );
        self.deadline = Instant::now() + SENDING_TIME;
        for chunk in text.as_bytes().chunks(64 << 10) {
            self.stream.set_write_timeout(Some(self.time_left()?))?;
            self.stream.write_all(chunk)?;
        }
        self.stream.shutdown(Shutdown::Write)
    }

    pub fn linger(mut self) {
        self.deadline = Instant::now() + LINGERING_TIME;
        while self.receive().is_ok() {
            self.received.clear();
        }
    }
}
