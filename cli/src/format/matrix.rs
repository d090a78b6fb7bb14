//! Draws an f-structure for the terminal, as an attribute-value matrix.

use ambigram_engine::FStructure;
use unicode_width::UnicodeWidthStr;

use super::document::one_line;
use super::layout::{Cell, Matrix, Piece, lay_out};

pub fn draw(f_structure: &FStructure, text: &mut String) {
    match lay_out(f_structure) {
        Ok(root) => matrix(&root).iter().for_each(|line| text.extend([line, "\n"])),
        Err(setback) => text.extend(["not drawn: ", &setback.message, "\n"]),
    }
}

fn cell(cell: &Cell) -> Vec<String> {
    let piece = |piece: &Piece| match piece {
        Piece::Name(name) | Piece::Function(name) => one_line(name).into(),
        Piece::Tag(tag) => format!("#{}", tag.number),
        Piece::OpenQuote | Piece::CloseQuote => "'".into(),
        Piece::OpenAngle => "<".into(),
        Piece::CloseAngle => ">".into(),
        Piece::Comma => ", ".into(),
    };
    match cell {
        Cell::Line(pieces) => vec![pieces.iter().map(piece).collect()],
        Cell::Matrix(inner) => matrix(inner),
    }
}

fn matrix(matrix: &Matrix) -> Vec<String> {
    let column = matrix.rows.iter().map(|(name, _)| one_line(name).width() + 2).max().unwrap_or(0);
    let mut lines: Vec<String> =
        matrix.rows.iter().flat_map(|(name, value)| beside(&one_line(name), column, cell(value))).collect();
    if !matrix.members.is_empty() {
        lines.extend(bracket(matrix.members.iter().flat_map(cell).collect(), ["{}", "⎧⎫", "⎪⎪", "⎩⎭"]));
    }
    let lines = if matrix.is_only_a_set() { lines } else { bracket(lines, ["[]", "⎡⎤", "⎢⎥", "⎣⎦"]) };
    match matrix.tag.map(|tag| format!("#{}", tag.number)) {
        Some(tag) => beside(&tag, tag.len(), lines),
        None => lines,
    }
}

/// Puts `label` before the first line, and indents all of them to `column`.
fn beside(label: &str, column: usize, lines: Vec<String>) -> Vec<String> {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    lines
        .into_iter()
        .zip(labels)
        .map(|(line, label)| format!("{label}{}{line}", " ".repeat(column - label.width())))
        .collect()
}

/// `pairs` are the brackets for a single line, and for the first, middle and last of several.
fn bracket(mut lines: Vec<String>, pairs: [&str; 4]) -> Vec<String> {
    lines.extend(lines.is_empty().then(String::new));
    let (width, last) = (lines.iter().map(|line| line.width()).max().unwrap_or(0), lines.len() - 1);
    let framed = lines.iter().enumerate().map(|(at, line)| {
        let pair = pairs[if last == 0 {
            0
        } else if at == 0 {
            1
        } else {
            2 + usize::from(at == last)
        }];
        let (open, close) = pair.split_at(pair.len() / 2);
        format!("{open} {line}{} {close}", " ".repeat(width - line.width()))
    });
    framed.collect()
}
