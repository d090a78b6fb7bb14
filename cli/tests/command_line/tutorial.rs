//! The tutorial's files, edits and commands do what it says.

use crate::folder::Folder;

#[test]
fn each_command_prints_what_the_tutorial_shows() {
    let tutorial = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/tutorial.md")).unwrap();
    let (folder, mut commands) = (Folder::with(&[]), 0);
    for block in tutorial.replace('\r', "").split("```").skip(1).step_by(2) {
        let (heading, body) = block.split_once('\n').unwrap();
        match heading.split_once(' ').unwrap_or((heading, "")) {
            ("text", file) => folder.write(file, body),
            ("diff", file) => {
                for [old, new] in body.lines().collect::<Vec<_>>().as_chunks().0 {
                    assert!(folder.read(file).contains(&old[1..]), "{file} has no {old}");
                    folder.write(file, folder.read(file).replace(&old[1..], &new[1..]));
                }
            }
            ("console", _) => {
                for run in body.split("$ ambigram ").skip(1) {
                    let (arguments, shown) = run.split_once('\n').unwrap();
                    let output = folder.run(&arguments.replace('"', "'"));
                    let lines = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
                    assert_eq!(lines(&(output.stdout + &output.stderr)), lines(shown), "{arguments}");
                    commands += 1;
                }
            }
            _ => panic!("a block of {heading} is not checked"),
        }
    }
    assert!(commands >= 8);
}
