//! Xerox binary files, written here byte by byte.

use crate::grammar::{alone, assert_mentions, down, errors, up};

fn string(text: &str) -> Vec<u8> {
    let codes: Vec<u16> = text.encode_utf16().collect();
    [codes.len() as u8].into_iter().chain(codes.into_iter().flat_map(u16::to_be_bytes)).collect()
}

/// The network `0 | [é | other] x* (+Dim:y)`. Seventy unused labels come first, so that numbers need two bytes.
pub fn file(version: u8) -> Vec<u8> {
    let mut network = vec![3, 4, 0x82, 0x1b, 1];
    network.extend([string("TOOLS"), vec![5, 1, 5, 2, 2], string("pen"), string("1")].concat());
    network.push(5);
    network.extend(if version == 0x08 { [vec![0x43], string("KEYWORD")].concat() } else { vec![2] });
    network.extend(["é", "x", "+Dim", "y", "q"].into_iter().flat_map(string));
    network.extend([0x80, 74, 2].into_iter().chain([6; 140]).chain([2, 2, 3, 3, 4, 5, 1, 1]));
    network.extend([0xd0, 70, 0xd0, 71, 1, 0xf0, 72, 2, 0xf0, 73, 1]);
    let length = network.len() + 2;
    network.extend([0x80 | (length >> 7) as u8, length as u8 & 0x7f]);

    let mut bytes = vec![0, 0, 0, 0, version, 0, 24, 0, 0, 0, 0, 0, 24, 0, 0, 1, 0, 0, 0, 0];
    bytes.extend(b" GMT");
    bytes.extend(if version == 0x08 { &[][..] } else { &[0, 0, 0, 28] });
    bytes.extend(network);
    let length = bytes.len() as u32;
    bytes[..4].copy_from_slice(&length.to_be_bytes());
    bytes
}

#[test]
fn both_open_versions_are_read() {
    for version in [0x08, 0x13] {
        let grammar = alone(file(version));
        assert_eq!(up(&grammar, "éxxy"), ["éxx +Dim"]);
        assert_eq!(down(&grammar, "ж+Dim"), ["жy"]);
        assert_eq!(down(&grammar, ""), [""], "the start state is final");
        assert!(up(&grammar, "qy").is_empty(), "a listed symbol is not `other`, though no arc has it");
    }
}

#[test]
fn what_is_not_understood_is_refused() {
    assert_mentions(&errors(&[("n.fst", file(0x15))]), &["version 0x15", "write prolog"]);
    assert_mentions(&errors(&[("n.fst", file(0x11))]), &["version is 0x11", "write prolog"]);
    assert_mentions(&errors(&[("n.fst", &file(0x13)[..99])]), &["not as long as its header says"]);
    for (at, byte, reason) in [(15, 3, "single plain network"), (28, 9, "counts do not match"), (31, 0x1a, "flags")] {
        let mut bytes = file(0x13);
        bytes[at] = byte;
        assert_mentions(&errors(&[("n.fst", bytes)]), &[reason]);
    }
}
