//! A workbench that a test starts, on a port of its own.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Child;
use std::time::Duration;

use serde_json::Value;

use crate::folder::Folder;

pub struct Server {
    child: Child,
    pub address: SocketAddr,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Reply {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

impl Server {
    pub fn start(folder: &Folder, arguments: &str) -> Server {
        let mut child = folder.command(&format!("serve {arguments} --port 0 --format jsonl")).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().expect("it did not start").unwrap();
        let url = serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap().to_owned();
        Server { child, address: url.trim_start_matches("http://").trim_end_matches('/').parse().unwrap() }
    }

    pub fn connect(&self) -> TcpStream {
        TcpStream::connect(self.address).unwrap()
    }

    fn begin(&self, request: &str) -> TcpStream {
        let mut stream = self.connect();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    pub fn raw(&self, request: &str) -> Reply {
        Reply::read(self.begin(request))
    }

    /// Each of the `headers` ends in a line break.
    fn request(&self, start: &str, headers: &str, body: &str) -> String {
        format!("{start} HTTP/1.1\r\nHost: {}\r\n{headers}\r\n{body}", self.address)
    }

    pub fn send(&self, start: &str, headers: &str, body: &str) -> Reply {
        self.raw(&self.request(start, headers, body))
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), "", "")
    }

    pub fn post(&self, route: &str, body: Value) -> Reply {
        Reply::read(self.begin_post(route, body))
    }

    pub fn begin_post(&self, route: &str, body: Value) -> TcpStream {
        let body = body.to_string();
        let headers = format!("Content-Type: application/json\r\nContent-Length: {}\r\n", body.len());
        self.begin(&self.request(&format!("POST /api/{route}"), &headers, &body))
    }

    /// Waits until the grammar's description is as wanted.
    #[track_caller]
    pub fn grammar_when(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let look = |_| {
            std::thread::sleep(Duration::from_millis(50));
            self.get("/api/grammar").json()
        };
        (0..2000).map(look).find(is_wanted).expect("the grammar was not compiled again")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
