//! The pieces that explanations in text are made of: quotations, lists, columns and drawings.

use ambigram_engine::explain::{Span, excerpt};
use ambigram_engine::{FStructure, Tree};
use unicode_width::UnicodeWidthStr;

use crate::format::{matrix, tree};

pub fn quote(sentence: &str, span: &Span) -> String {
    format!("“{}”", excerpt(sentence, span))
}

/// `a`, `a or b`, `a, b or c`.
pub fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// Writes `rows` after `margin`, with their cells aligned. The last cell of a row may be of any width.
pub fn columns(rows: &[Vec<String>], margin: &str, text: &mut String) {
    let width = |column: usize| rows.iter().filter(|row| column + 1 < row.len()).map(|row| row[column].width()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    for row in rows {
        let padded =
            |(cell, width): (&String, &usize)| format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width()) + 2));
        let line: String = row.iter().zip(widths.iter().chain([&0])).map(padded).collect();
        text.extend([format!("{margin}{line}").trim_end(), "\n"]);
    }
}

fn indent(drawing: &str, text: &mut String) {
    text.push('\n');
    drawing.lines().for_each(|line| text.extend(["    ", line, "\n"]));
}

/// Draws a tree with whole words, unless that takes more than `room` lines.
pub fn draw_tree(own: &Tree, sentence: &str, room: usize, text: &mut String) {
    let mut drawing = String::new();
    tree::draw(own.folded(sentence).root(), &mut drawing);
    if drawing.lines().count() <= room {
        indent(&drawing, text);
    }
}

pub fn draw_f_structure(f_structure: &FStructure, text: &mut String) {
    let mut drawing = String::new();
    matrix::draw(f_structure, &mut drawing);
    indent(&drawing, text);
}
