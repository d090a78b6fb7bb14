//! The shell's prompt and the progress bar, through a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::folder::{Folder, with_vast_generation};
use crate::saved_files::with_owls;

struct Terminal {
    program: Child,
    keys: File,
    screen: Receiver<u8>,
    /// All that has been shown.
    past: Vec<u8>,
}

impl Terminal {
    fn open(folder: &Folder, arguments: &str) -> Terminal {
        let pair = nix::pty::openpty(None, None).unwrap();
        let end = || pair.slave.try_clone().unwrap();
        let mut command = folder.command(arguments);
        let program = command.env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let (keys, (sender, screen)) = (File::from(pair.master), mpsc::channel());
        let output = std::io::BufReader::new(keys.try_clone().unwrap());
        std::thread::spawn(move || output.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        Terminal { program, keys, screen, past: Vec::new() }
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Terminal {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            match self.screen.recv_timeout(Duration::from_secs(60)) {
                Ok(byte) => seen.push(byte),
                Err(_) => panic!("{text:?} never followed {:?}", String::from_utf8_lossy(&seen)),
            }
        }
        self.past.extend(seen);
        self
    }

    /// Waits for a prompt first.
    #[track_caller]
    fn types(&mut self, keys: &str) -> &mut Terminal {
        self.shows("% ").keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// What the terminal does on Ctrl-C while a command runs.
    fn interrupts(&mut self) -> &mut Terminal {
        kill(Pid::from_raw(self.program.id() as i32), Signal::SIGINT).unwrap();
        self.shows("interrupted")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.program.kill();
        _ = self.program.wait();
    }
}

#[test]
fn the_prompt_completes_draws_and_remembers() {
    let folder = Folder::with(&[("xlerc", "slip")]);
    let mut terminal = Terminal::open(&folder, "shell");
    terminal.shows("xlerc:1: there is no command slip");
    terminal.types("create-p\tg.l\t\r").shows("(Chart)1\r\n");
    terminal.types("parse {ow\t\rhu\t}\r").shows("1 solutions").shows("PRED");
    terminal.types("expr 6 * 7\r").shows("42\r\n").types("\x04");
    assert_eq!(terminal.program.wait().unwrap().code(), Some(0));
    Terminal::open(&folder, "shell").types("\x1b[A\r").shows("42\r\n");
}

#[test]
fn ctrl_c_stops_a_loop_or_a_line_and_keeps_the_session() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::open(&folder, "shell -noTk g.lfg");
    terminal.types("set kept 41; puts [incr kept]; while 1 {catch {while 1 {}}}\r").shows("42\r\n").interrupts();
    terminal.types("never run\x03").shows("\n");
    terminal.types("incr kept; parse {owls hunt}; set kept\r").shows("1 solutions").shows("43\r\n");
}

#[test]
fn ctrl_c_stops_a_generation() {
    let folder = with_vast_generation();
    folder.write("both", format!("NP: [PRED 'night']\n{}", folder.read("vast")));
    let mut terminal = Terminal::open(&folder, "shell -noTk g.lfg");
    terminal.types("generate-from-file both\r").shows("  night\r\n").interrupts();
}

#[test]
fn the_progress_bar_has_the_total_and_repeats_no_warning() {
    // The first item keeps the run going for as long as the test needs.
    let folder = with_vast_generation();
    folder.write("in", with_owls(&format!("% @\n{}\n\n[PRED 'night']\n", folder.read("vast"))));
    for warnings in [1, 0] {
        let mut terminal = Terminal::open(&folder, "generate g.lfg in -o out --jobs 1");
        let shown = String::from_utf8_lossy(&terminal.shows("0/2 f-structures").past).into_owned();
        assert_eq!(shown.matches("is not Unicode").count(), warnings, "{shown}");
        folder.write("g.lfg", folder.read("g.lfg").replace("  OPTIMALITY", "  CHARACTERENCODING cp1251. OPTIMALITY"));
    }
}
