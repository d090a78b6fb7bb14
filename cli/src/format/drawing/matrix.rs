//! Draws an f-structure as an attribute-value matrix.

use super::canvas::{Drawing, LINE};
use crate::format::layout::{Cell, Matrix, Piece, Tag};
use crate::format::script;

/// Attributes are set smaller, like small capitals.
const SMALL: f32 = 0.82;
const COLUMN_GAP: f32 = 10.0;
const ROW_GAP: f32 = 1.0;
const PADDING: f32 = 2.0;

fn tag(tag: Tag) -> Drawing {
    let (number, mut boxed) = (Drawing::centred(&tag.number.to_string(), 0.72, false), Drawing::default());
    let width = number.width + 6.0;
    boxed.place(4.0, -1.0, &number);
    boxed.stroke(format_args!("M1 4h{width:.1}v12h-{width:.1}z"));
    Drawing { width: width + 2.0, height: LINE, ..boxed }.grouped("tag", Some(tag.unit))
}

/// Runs of text are one element each, so that the viewer spaces them whatever its font.
fn line(pieces: &[Piece]) -> Drawing {
    let mut drawing = Drawing::default();
    for run in pieces.chunk_by(|a, b| !matches!(a, Piece::Tag(_)) && !matches!(b, Piece::Tag(_))) {
        let mut spans: Vec<(&str, f32)> = Vec::new();
        for piece in run {
            match piece {
                Piece::Tag(own) => drawing.beside(0.0, &tag(*own)),
                // The mark keeps what follows a right-to-left name on its right.
                Piece::Name(name) if name.contains(script::is_right_to_left) => {
                    spans.extend([(&**name, 1.0), ("\u{200e}", 1.0)])
                }
                Piece::Name(name) => spans.push((name, 1.0)),
                Piece::Function(path) => spans.push((path, SMALL)),
                Piece::OpenQuote => spans.push(("‘", 1.0)),
                Piece::CloseQuote => spans.push(("’", 1.0)),
                Piece::OpenAngle => spans.push(("⟨", 1.0)),
                Piece::CloseAngle => spans.push(("⟩", 1.0)),
                Piece::Comma => spans.push((", ", 1.0)),
            }
        }
        if !spans.is_empty() {
            drawing.beside(0.0, &Drawing::text(&spans));
        }
    }
    drawing
}

fn cell(cell: &Cell) -> Drawing {
    match cell {
        Cell::Line(pieces) => line(pieces),
        Cell::Matrix(inner) => draw(inner),
    }
}

/// `content` between square brackets, or between braces.
fn fenced(content: &Drawing, is_set: bool) -> Drawing {
    let (inset, mut drawing) = (if is_set { 11.0 } else { 6.0 }, Drawing::default());
    drawing.place(inset, PADDING, content);
    (drawing.width, drawing.height) = (content.width + 2.0 * inset, content.height.max(LINE) + 2.0 * PADDING);
    let (top, height) = (1.5, drawing.height - 3.0);
    for (edge, sign) in [(0.5, 1.0), (drawing.width - 0.5, -1.0)] {
        let (arm, back, straight) = (4.0 * sign, -4.0 * sign, height / 2.0 - 10.0);
        match is_set {
            true => drawing.stroke(format_args!(
                "M{:.1} {top}q{back} 0 {back} 5v{straight:.1}q0 5 {back} 5q{arm} 0 {arm} 5v{straight:.1}q0 5 {arm} 5",
                edge + 2.0 * arm
            )),
            false => drawing.stroke(format_args!("M{:.1} {top}h{back}v{height:.1}h{arm}", edge + arm)),
        }
    }
    drawing
}

/// `label` level with the middle of `value`, which starts at `column`.
fn labelled(label: &Drawing, column: f32, value: &Drawing) -> Drawing {
    let mut row = Drawing::default();
    row.place(0.0, (value.height - label.height) / 2.0, label);
    row.place(column, 0.0, value);
    row
}

pub fn draw(matrix: &Matrix) -> Drawing {
    let names: Vec<Drawing> = matrix.rows.iter().map(|(name, _)| Drawing::text(&[(name, SMALL)])).collect();
    let column = names.iter().map(|name| name.width).fold(0.0, f32::max) + COLUMN_GAP;
    let (mut content, mut members) = (Drawing::default(), Drawing::default());
    for (name, (_, value)) in names.iter().zip(&matrix.rows) {
        content.below(ROW_GAP, &labelled(name, column, &cell(value)));
    }
    matrix.members.iter().for_each(|member| members.below(2.0 * ROW_GAP, &cell(member)));
    if !matrix.members.is_empty() {
        content.below(ROW_GAP, &fenced(&members, true));
    }
    let whole =
        if matrix.is_only_a_set() { content } else { fenced(&content, false) }.grouped("unit", Some(matrix.unit));
    match matrix.tag.map(tag) {
        Some(tag) => labelled(&tag, tag.width + 2.0, &whole),
        None => whole,
    }
}
