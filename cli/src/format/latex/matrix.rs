//! An f-structure as nested tables.

use super::text::escape;
use super::{check_size, new_line};
use crate::format::drawing;
use crate::format::layout::{Cell, Matrix, Piece};
use crate::format::record::Setback;

/// TeX nests at most 255 groups, and a pair of brackets or braces takes eleven.
const FENCES_IN_ONE_BOX: usize = 16;

pub fn f_structure(root: &Matrix, text: &mut String) -> Result<(), Setback> {
    let drawn = drawing::matrix::draw(root);
    check_size("f-structure", drawn.width, drawn.height)?;
    let (mut parts, mut whole) = (Parts::default(), String::new());
    parts.matrix(root, 1, &mut whole);
    for (part, number) in parts.0.iter().zip(1..) {
        text.push_str(&format!("\\fspart{{{number}}}{{{part}}}\n"));
    }
    text.extend(["\\fitted{", &whole, "}\n"]);
    Ok(())
}

fn attribute(name: &str, text: &mut String) {
    text.push_str("\\attr{");
    escape(name, text);
    text.push('}');
}

fn piece(piece: &Piece, text: &mut String) {
    match piece {
        Piece::Name(name) => escape(name, text),
        Piece::Function(path) => attribute(path, text),
        Piece::Tag(tag) => text.push_str(&format!("\\fstag{{{}}}", tag.number)),
        Piece::OpenQuote => text.push('`'),
        Piece::CloseQuote => text.push('\''),
        Piece::OpenAngle => text.push_str("$\\langle$"),
        Piece::CloseAngle => text.push_str("$\\rangle$"),
        Piece::Comma => text.push_str(", "),
    }
}

/// The matrices that lie too deep to be set in place. Each is set in a box before those that contain it.
#[derive(Default)]
struct Parts(Vec<String>);

impl Parts {
    fn cell(&mut self, cell: &Cell, depth: usize, text: &mut String) {
        match cell {
            Cell::Line(pieces) => pieces.iter().for_each(|own| piece(own, text)),
            Cell::Matrix(inner) if depth < FENCES_IN_ONE_BOX => self.matrix(inner, depth + 1, text),
            Cell::Matrix(inner) => {
                let mut part = String::new();
                self.matrix(inner, 1, &mut part);
                self.0.push(part);
                text.push_str(&format!("\\fsuse{{{}}}", self.0.len()));
            }
        }
    }

    fn matrix(&mut self, matrix: &Matrix, depth: usize, text: &mut String) {
        matrix.tag.iter().for_each(|&tag| piece(&Piece::Tag(tag), text));
        if matrix.is_only_a_set() {
            return self.set(&matrix.members, depth, text);
        }
        text.push_str(if matrix.rows.is_empty() { "\\fs{~" } else { "\\fs{" });
        for (name, value) in &matrix.rows {
            new_line(depth, text);
            attribute(name, text);
            text.push_str(" & ");
            self.cell(value, depth, text);
            text.push_str(" \\\\");
        }
        if !matrix.members.is_empty() {
            new_line(depth, text);
            text.push_str("\\multicolumn{2}{@{}l@{}}{");
            self.set(&matrix.members, depth + 1, text);
            text.push('}');
        }
        text.push('}');
    }

    fn set(&mut self, members: &[Cell], depth: usize, text: &mut String) {
        text.push_str("\\fsset{");
        for member in members {
            new_line(depth, text);
            self.cell(member, depth, text);
            text.push_str(" \\\\");
        }
        text.push('}');
    }
}
