//! What the workbench refuses. Every request goes to a server that the test has started.

use std::net::{Ipv4Addr, Shutdown};

use serde_json::json;

use crate::folder::{Folder, assert_has, with_vast_generation};
use crate::server::{Reply, Server};

const JSON: &str = "Content-Type: application/json\r\n";

#[test]
fn it_listens_on_loopback_and_answers_to_no_other_name() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    assert_eq!(server.address.ip(), Ipv4Addr::LOCALHOST);
    let status = |headers: &str| server.raw(&format!("GET /api/grammar HTTP/1.1\r\n{headers}\r\n")).status;
    for host in ["localhost:9000", "127.0.0.1", "[::1]:9000"] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 200, "{host}");
    }
    for host in ["other.invalid", "localhost.other.invalid", "127.0.0.1.other.invalid:80", "localhost:80@other.invalid"]
    {
        assert_eq!(status(&format!("Host: {host}\r\n")), 403, "{host}");
    }
    assert_eq!(status(""), 403);
    assert_eq!(status("Host: localhost\r\nHost: other.invalid\r\n"), 400);
}

#[test]
fn another_origin_gets_nothing() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    let body = r#"{"sentence":"owls hunt"}"#;
    let post = |headers: &str| {
        server.send("POST /api/parse", &format!("{headers}Content-Length: {}\r\n", body.len()), body).status
    };
    assert_eq!(post(&format!("{JSON}Origin: http://{}\r\n", server.address)), 200);
    for origin in ["http://other.invalid", "null", "http://127.0.0.1:1"] {
        assert_eq!(post(&format!("{JSON}Origin: {origin}\r\n")), 403, "{origin}");
    }
    assert_eq!(post("Content-Type: text/plain\r\n"), 415);
    let fetched = |start| server.send(start, "Sec-Fetch-Site: cross-site\r\n", "");
    assert_eq!(fetched("GET /api/grammar").status, 403);
    let page = fetched("GET /");
    assert_has(&page.head, &["200 OK", "default-src 'none'", "frame-ancestors 'none'", "nosniff"]);
    assert!(!page.head.contains("Access-Control") && !page.head.contains("unsafe"));
}

#[test]
fn only_the_grammars_own_files_are_served() {
    let folder = Folder::with(&[("notes.txt", "private words")]);
    let server = Server::start(&folder, "g.lfg");
    let own = server.post("source", json!({ "file": "g.lfg", "line": 2 })).json();
    assert_eq!((&own["first"], &own["lines"][0]), (&json!(1), &json!("TINY ENGLISH CONFIG (1.0)")));
    let whole = folder.path("notes.txt").display().to_string();
    for file in ["notes.txt", "./notes.txt", "g.lfg/../notes.txt", &whole, "-", ""] {
        let (source, test) = (json!({ "file": file, "line": 1 }), json!({ "file": file }));
        for reply in [server.post("source", source), server.post("test", test)] {
            assert_eq!(reply.status, 404, "{file}");
        }
    }
    for path in ["/notes.txt", "/g.lfg", "/page/../notes.txt", "/%2e/notes.txt", &format!("/{whole}")] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
}

#[test]
fn a_request_that_is_too_large_or_malformed_is_refused_and_the_next_is_answered() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    let post = |headers: &str, body| server.send("POST /api/parse", &format!("{JSON}{headers}"), body).status;
    assert_eq!(post("Content-Length: 1048577\r\n", ""), 413);
    assert_eq!(post("Content-Length: -1\r\n", ""), 400);
    assert_eq!(post("Transfer-Encoding: chunked\r\n", ""), 411);
    assert_eq!(post("Content-Length: 2\r\n", "{]"), 400);
    assert_eq!(post(&format!("Padding: {}\r\n", "x".repeat(33 << 10)), ""), 431);
    assert_eq!(post(&"Padding: x\r\n".repeat(65), ""), 431);
    assert_eq!(server.raw("owls\0hunt\r\n\r\n").status, 400);
    assert_has(&server.get("/api/parse").head, &["405", "Allow: POST"]);
    for body in [json!({ "sentence": "owls hunt", "count": 51 }), json!({ "sentence": "owls hunt", "cuont": 1 })] {
        assert_eq!(server.post("parse", body).status, 400);
    }
    let last = server.post("parse", json!({ "sentence": "owls hunt", "from": u64::MAX })).json();
    assert_eq!((&last["optimal"], &last["figures"]), (&json!(1), &json!([])));
}

#[test]
fn a_request_has_a_time_to_arrive_and_a_time_to_be_answered() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg --timeout 0.001");
    assert_eq!(server.send("POST /api/parse", &format!("{JSON}Content-Length: 10\r\n"), "{").status, 408);
    let long = format!("owls hunt{}", " at night".repeat(200));
    assert_eq!(server.post("parse", json!({ "sentence": long })).json()["status"], "timeout");
}

#[test]
fn idle_connections_hold_nothing_up_and_are_limited_in_number() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "g.lfg");
    let _idle = server.connect();
    assert_eq!(server.get("/").status, 200);
    let full = Server::start(&folder, "g.lfg");
    let _all: Vec<_> = (0..64).map(|_| full.connect()).collect();
    assert_eq!(Reply::read(full.connect()).status, 503);
}

#[test]
fn closing_the_connection_stops_a_generation() {
    let folder = with_vast_generation();
    let server = Server::start(&folder, "g.lfg");
    let stream = server.begin_post("generate", json!({ "fstructure": folder.read("vast") }));
    stream.shutdown(Shutdown::Write).unwrap();
    assert_eq!(Reply::read(stream).json()["message"], "the work was interrupted");
}
