//! Long runs: streaming, compressed files, the summary, and resuming.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use crate::folder::{Folder, GRAMMAR, assert_has, edited};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// Each is different, and they differ in cost, in ambiguity and in their unknown words.
fn sentences(count: usize) -> String {
    let nouns = ["owls", "mice", "fish", "mouses", "night"];
    let sentence = |n: usize| match n % 9 {
        0 => format!("owls hunt vole{n}\n"),
        _ => {
            let phrases = std::iter::successors(Some(n), |&n| Some(n / 5)).take_while(|&n| n > 0);
            format!("fish hunt mice{}\n", phrases.map(|n| format!(" at {}", nouns[n % 5])).collect::<String>())
        }
    };
    (0..count).map(sentence).collect()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn wait_until(mut holds: impl FnMut() -> bool) {
    let pause = Duration::from_millis(10);
    assert!((0..PATIENCE.as_millis() / pause.as_millis()).any(|_| holds() || (std::thread::sleep(pause), false).1));
}

#[test]
fn results_are_the_same_bytes_for_any_number_of_jobs() {
    let folder = Folder::with(&[("in.txt", &sentences(400))]);
    folder.run("parse g.lfg --input in.txt --format jsonl -o in.jsonl").exits(0);
    for command in [
        "parse g.lfg --input in.txt --format jsonl --analyses 3",
        "parse g.lfg --input in.txt --format prolog",
        "parse g.lfg --input in.txt --max-memory 0.02",
        "parse g.lfg --input in.txt --skim-after 0.01 --skim-effort 4",
        "regenerate g.lfg --input in.txt --packed --max-memory 0.02",
        "generate g.lfg in.jsonl",
    ] {
        let [one, three] = [1, 3].map(|jobs| folder.run(&format!("{command} --jobs {jobs}")).stdout);
        assert!(one.lines().count() >= 400 && one == three, "{command}");
    }
}

#[test]
fn a_program_that_sends_one_line_gets_its_answer_at_once() {
    let folder = Folder::with(&[]);
    let f_structure = "[PRED 'hunt<SUBJ>' SUBJ [PRED 'owl' NUM pl]]\n";
    for (command, question) in [("parse", "owls hunt\n\n"), ("regenerate", "owls hunt\n"), ("generate", f_structure)] {
        for jobs in [1, 2] {
            let mut child = folder.command(&format!("{command} g.lfg --format jsonl --jobs {jobs}")).spawn().unwrap();
            let (mut input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
            let (sender, answers) = mpsc::channel();
            std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
            for _ in 0..20 {
                input.write_all(question.as_bytes()).unwrap();
                assert_has(&answers.recv_timeout(PATIENCE).unwrap(), &["owls hunt"]);
            }
            drop(input);
            assert!(child.wait().unwrap().success());
        }
    }
}

#[test]
fn gzip_is_read_by_its_content_and_written_by_its_name() {
    let (folder, text) = (Folder::with(&[]), sentences(30));
    let expected = folder.pipe(&text.repeat(2), "parse g.lfg --format jsonl").exits(0).stdout;
    folder.write("in", [gzip(&text), gzip(&text)].concat());
    folder.run("parse g.lfg --format jsonl --input in --output out.gz").exits(0);
    let mut written = String::new();
    MultiGzDecoder::new(&std::fs::read(folder.path("out.gz")).unwrap()[..]).read_to_string(&mut written).unwrap();
    assert_eq!(written, expected);
    assert_eq!(folder.run("generate g.lfg out.gz --format jsonl").exits(0).records().len(), 60);
}

#[test]
fn a_cut_gzip_file_is_an_error_after_its_whole_lines() {
    let (folder, text) = (Folder::with(&[]), sentences(3_000));
    let whole = gzip(&text);
    folder.write("in.gz", &whole[..whole.len() * 3 / 4]);
    let output = folder.run("parse g.lfg --format jsonl --analyses 0 --input in.gz").exits(2);
    assert_has(&output.stderr, &["cannot read in.gz"]);
    let records = output.records();
    assert!(!records.is_empty() && records.iter().zip(text.lines()).all(|(record, line)| record["input"] == line));
}

#[test]
fn the_summary_gives_coverage_and_the_commonest_unknown_words() {
    let (folder, text) = (Folder::with(&[]), "owls hunt\nbats hunt voles\nvoles hunt\nhunt\n");
    for command in ["parse g.lfg", "parse g.lfg --format brackets", "regenerate g.lfg --format jsonl"] {
        let said = folder.pipe(text, command).exits(0).stderr;
        let pieces = ["4 sentences in ", "1  25.0%  with a full result", "3  75.0%  with none", "voles (2), bats (1)"];
        assert_has(&said, &pieces);
    }
    assert_eq!(folder.pipe(text, "parse g.lfg --quiet").exits(0).stderr, "");
    assert_eq!(folder.run("parse g.lfg 'owls hunt'").exits(0).stderr, "");
}

/// A run that has written `text`, has a checkpoint, and is waiting for more.
fn begun(folder: &Folder, command: &str, text: &str) -> Child {
    let mut child = folder.command(command).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    let journal = || std::fs::read_to_string(folder.path("out.resume")).unwrap_or_default();
    wait_until(|| journal().lines().count() > 1);
    child
}

#[test]
fn a_killed_run_resumes_with_no_record_lost_or_doubled() {
    let text = sentences(300);
    for format in ["jsonl", "text", "latex"] {
        let (folder, command) = (Folder::with(&[]), format!("parse g.lfg --format {format} --output out --resume"));
        let mut child = begun(&folder, &command, &sentences(200));
        folder.pipe(&text, &command).refuses(&["another run is writing out"]);
        child.kill().unwrap();
        child.wait().unwrap();
        assert_has(&folder.pipe(&text, &command).exits(0).stderr, &["300 sentences, ", " of them since resuming"]);
        assert_eq!(folder.read("out"), folder.pipe(&text, &format!("parse g.lfg --format {format}")).stdout);
    }
}

#[test]
fn resuming_mends_an_output_and_a_journal_that_are_cut_or_damaged_anywhere() {
    let folder = Folder::with(&[("in.txt", &sentences(150))]);
    let command = "regenerate g.lfg --input in.txt --format jsonl --output out --resume";
    folder.run(command).exits(0);
    let (whole, journal) = (folder.read("out"), folder.read("out.resume"));
    let heading = journal.find('\n').unwrap();
    for eighth in 0..=8 {
        let (cut, rest) = whole.split_at(whole.len() * eighth / 8);
        folder.write("out", if eighth % 2 == 0 { cut.into() } else { format!("{cut}\0{rest}") });
        folder.write("out.resume", &journal[..journal.len() - (journal.len() - heading) * (eighth % 3) / 3]);
        folder.run(command).exits(0);
        assert_eq!(folder.read("out"), whole);
    }
    assert_has(&folder.run(command).exits(0).stderr, &["150 sentences, 0 of them since resuming"]);
}

#[test]
fn a_resumed_run_remembers_that_an_item_hit_a_limit() {
    let (folder, long) = (Folder::with(&[]), format!("owls hunt{}\n", " at night".repeat(40)));
    folder.pipe(&long, "parse g.lfg -o out --max-memory 0.05").exits(1);
    let said = folder.pipe(&(long + "owls hunt\n"), "parse g.lfg -o out --resume").exits(1).stderr;
    assert_has(&said, &["1  50.0%  with a full result", "1  50.0%  over a limit"]);
}

#[test]
fn a_different_run_is_not_resumed_and_nothing_is_changed() {
    let other = edited(&[("'night'", "'dusk'")]);
    let folder = Folder::with(&[("other.lfg", &other), ("in", "owls hunt\nmice hunt\n"), ("notes", "mine")]);
    folder.run("parse g.lfg --input in -o out").exits(0);
    let before = [folder.read("out"), folder.read("out.resume")];
    for (input, command, reason) in [
        ("", "parse other.lfg --input in", "the grammar is not what it was"),
        ("", "parse g.lfg --input in --analyses 2", "--analyses is not what it was"),
        ("", "regenerate g.lfg --input in", "the command is not what it was"),
        ("owls hunt\n", "parse g.lfg", "the input has fewer"),
        ("mice hunt\nowls hunt\nfish hunt\n", "parse g.lfg", "first 2 items are not the ones"),
    ] {
        folder.pipe(input, &format!("{command} -o out --resume")).refuses(&["cannot resume out", reason]);
        assert_eq!([folder.read("out"), folder.read("out.resume")], before);
    }
    folder.run("parse g.lfg --input in -o notes --resume").refuses(&["its journal notes.resume cannot be read"]);
    assert_eq!(folder.read("notes"), "mine");
    folder.run("parse g.lfg --input in -o a.svg --format svg --resume").refuses(&["cannot be resumed"]);
}

#[test]
fn the_output_is_never_a_file_that_the_run_reads() {
    let folder = Folder::with(&[("in", "owls hunt\n")]);
    for command in ["parse g.lfg --input in -o ./in", "parse g.lfg owls -o g.lfg", "generate g.lfg in -o in"] {
        folder.run(command).refuses(&["is read by this run"]);
    }
    let mut redirected = folder.command("parse g.lfg -o in");
    redirected.stdin(std::fs::File::open(folder.path("in")).unwrap());
    assert_eq!(redirected.output().unwrap().status.code(), Some(2));
    folder.run("parse g.lfg --input absent -o in").refuses(&["cannot read absent"]);
    assert_eq!([folder.read("in"), folder.read("g.lfg")], ["owls hunt\n", GRAMMAR]);
}

#[test]
fn morph_takes_the_same_options() {
    let folder = Folder::with(&[]);
    folder.run("new mine").exits(0);
    let command = "morph analyze mine/english.lfg --output out --resume";
    folder.pipe("mice\nvoles\n", command).exits(0);
    let said = folder.pipe("mice\nvoles\nslept\nstoats\n", command).exits(0).stderr;
    assert_has(&said, &["4 forms, 2 of them since resuming", "2  50.0%  with none", "unknown words: stoats (1)"]);
    assert_eq!(folder.read("out"), folder.run("morph analyze mine/english.lfg mice voles slept stoats").stdout);
}
