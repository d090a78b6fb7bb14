//! What the program says of an image, and of itself: `info`, `completions` and `--help`.

use crate::folder::{Folder, GRAMMAR, assert_has};

fn compiled() -> (Folder, Vec<u8>) {
    let folder = Folder::with(&[]);
    folder.run("compile g.lfg -o g.amb").exits(0);
    let image = std::fs::read(folder.path("g.amb")).unwrap();
    (folder, image)
}

#[test]
fn info_says_what_an_image_holds() {
    let shown = compiled().0.run("info g.amb --verify").exits(0).stdout;
    let shown = shown.split_whitespace().collect::<Vec<_>>().join(" ");
    let source = format!("sources g.lfg ({} bytes) Every checksum matches.", GRAMMAR.len());
    assert_has(
        &shown,
        &["grammar TINY ENGLISH", "category S rules 3 (", "headwords 7 (", "order *Clumsy Low", &source],
    );
}

#[test]
fn info_refuses_what_is_no_whole_image() {
    let (folder, image) = compiled();
    folder.write("cut.amb", &image[..image.len() / 2]);
    folder.write("empty.amb", "");
    folder.run("info cut.amb").refuses(&["truncated"]);
    folder.run("info empty.amb").refuses(&["empty.amb"]);
    folder.run("info g.lfg").refuses(&["does not begin as an Ambigram image does", "ambigram compile"]);
    folder.run("info absent.amb").refuses(&["cannot read absent.amb"]);
}

#[test]
fn completions_name_the_commands_and_their_options() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert_has(&folder.run(&format!("completions {shell}")).exits(0).stdout, &["regenerate", "optimality-order"]);
    }
    folder.run("completions csh").refuses(&["possible values"]);
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let (folder, mut commands, mut examined) = (Folder::with(&[]), vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = folder.run(&format!("{command} --help")).exits(0).stdout;
        let listed = help.split("Commands:\n").nth(1).unwrap_or("").lines().take_while(|line| !line.is_empty());
        let names: Vec<&str> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
        if names.is_empty() {
            assert_has(help.split("Example").nth(1).unwrap_or(""), &[&format!("ambigram{command}")]);
            examined += 1;
        }
        commands
            .extend(names.iter().filter(|name| !["", "help"].contains(name)).map(|name| format!("{command} {name}")));
    }
    assert!(examined >= 14);
}
