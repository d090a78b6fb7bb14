//! An image that is damaged, or is replaced while it is in use.

use std::io::{BufRead, BufReader, Write};

use ambigram_engine::image::container::{self, Container};
use serde_json::json;

use crate::folder::{Folder, assert_has, edited};
use crate::server::Server;

const SOURCES: usize = 0;
const DEMANDS: usize = 16;
const DAMAGED: [&str; 2] = ["g.amb", "does not match its checksum"];

/// It has `g.amb`, in which one section has grown past 4 MiB and then been damaged.
fn with_large_damaged(section: usize) -> Folder {
    let folder = Folder::with(&[("t", "owls hunt")]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    let image = std::fs::read(folder.path("g.amb")).unwrap();
    let mut sections =
        Vec::from_iter(Container::read(&image).unwrap().sections.into_iter().map(|own| &image[own.bytes]));
    let large = [sections[section], &vec![0; 5 << 20]].concat();
    sections[section] = &large;
    let mut damaged = container::write(&sections);
    let end = Container::read(&damaged).unwrap().sections[section].bytes.end;
    damaged[end - 1] ^= 1;
    folder.write("g.amb", damaged);
    folder
}

#[test]
fn an_image_with_any_byte_changed_is_refused_or_unharmed() {
    let folder = Folder::with(&[]);
    folder.run("compile g.lfg -o whole.amb").exits(0);
    let (image, whole) = (std::fs::read(folder.path("whole.amb")).unwrap(), folder.run("parse whole.amb 'owls hunt'"));
    for at in (0..image.len()).step_by(image.len() / 60) {
        let mut damaged = image.clone();
        damaged[at] ^= 0x10;
        folder.write("damaged.amb", damaged);
        let output = folder.run("parse damaged.amb 'owls hunt'");
        // The padding between sections means nothing.
        if output.stdout != whole.stdout {
            output.refuses(&["damaged.amb"]);
        }
    }
}

#[test]
fn damage_in_a_section_that_opening_passes_over_ends_the_run() {
    // Its input stays open, so only the damage can end it.
    let folder = with_large_damaged(SOURCES);
    let mut child = folder.command("parse g.amb").spawn().unwrap();
    let _input = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_has(&String::from_utf8_lossy(&output.stderr), &DAMAGED);
}

#[test]
fn what_gives_a_verdict_or_a_file_checks_the_whole_image_first() {
    let folder = with_large_damaged(SOURCES);
    for command in
        ["info g.amb --verify", "test g.amb t", "diff g.lfg g.amb t", "parse g.amb owls -o out", "serve g.amb --port 0"]
    {
        folder.run(command).refuses(&DAMAGED);
    }
    assert!(!folder.path("out").exists());
    let output = folder.pipe("create-parser g.amb\nputs alive", "shell").exits(2);
    assert_has(&(output.stderr + &output.stdout), &[DAMAGED[1], "alive"]);
}

#[test]
fn the_tables_that_steer_recursion_are_checked_on_opening_at_any_size() {
    with_large_damaged(DEMANDS).run("parse g.amb owls").refuses(&DAMAGED);
}

#[test]
fn the_workbench_outlives_an_image_that_is_overwritten_in_place() {
    let folder = Folder::with(&[]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    let server = Server::start(&folder, "g.amb");
    folder.write("g.amb", "");
    server.grammar_when(|grammar| grammar["error_count"] == 1);
    assert_eq!(server.post("parse", json!({ "sentence": "owls hunt" })).json()["optimal"], 1);
}

#[test]
fn recompiling_does_not_disturb_a_run_on_the_old_image() {
    let folder = Folder::with(&[("other.lfg", &edited(&[("owls N", "bats N")]))]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    let mut child = folder.command("parse g.amb --format jsonl --analyses 0").spawn().unwrap();
    let (mut input, mut records) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for _ in 0..2 {
        writeln!(input, "owls hunt").unwrap();
        assert!(records.next().unwrap().unwrap().contains(r#""optimal":1"#));
        folder.run("compile other.lfg -o g.amb").exits(0);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
