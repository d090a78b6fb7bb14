//! An analysis or a near miss in the form that the page draws.

use ambigram_engine::packed::unpack::Unpacked;

use crate::format::compact;
use crate::format::document::Heading;
use crate::format::json::{Json, Numbers};
use crate::format::layout::{Cell, Matrix, Piece, lay_out};

fn piece(json: &mut Json, piece: &Piece) {
    match piece {
        Piece::Name(name) => json.object(|json| json.key("name").string(name)),
        Piece::Function(path) => json.object(|json| json.key("function").string(path)),
        Piece::Tag(tag) => json.object(|json| {
            json.key("tag").literal(tag.number);
            json.key("unit").literal(tag.unit);
        }),
        Piece::OpenQuote => json.string("‘"),
        Piece::CloseQuote => json.string("’"),
        Piece::OpenAngle => json.string("⟨"),
        Piece::CloseAngle => json.string("⟩"),
        Piece::Comma => json.string(", "),
    }
}

fn cell(json: &mut Json, cell: &Cell) {
    match cell {
        Cell::Line(pieces) => json.array(pieces, piece),
        Cell::Matrix(inner) => matrix(json, inner),
    }
}

fn matrix(json: &mut Json, matrix: &Matrix) {
    json.object(|json| {
        json.key("unit").literal(matrix.unit);
        matrix.tag.iter().for_each(|tag| json.key("tag").literal(tag.number));
        json.key("rows").array(&matrix.rows, |json, (attribute, value)| {
            json.object(|json| {
                json.key("attribute").string(attribute);
                cell(json.key("value"), value);
            });
        });
        json.key("members").array(&matrix.members, cell);
    });
}

pub fn write(json: &mut Json, heading: &Heading, analysis: &Unpacked) {
    let (Unpacked { tree, f_structure, .. }, mut text) = (analysis, String::new());
    let (numbers, sentence) = (Numbers::of(f_structure), heading.label());
    json.object(|json| {
        tree.iter().for_each(|tree| json.key("tree").tree(tree.folded(sentence).root(), &numbers));
        json.key("arguments").argument_structure(f_structure, &numbers);
        match compact::write(heading, std::slice::from_ref(analysis), &mut text).and_then(|()| lay_out(f_structure)) {
            Ok(root) => {
                matrix(json.key("matrix"), &root);
                json.key("compact").string(&text);
            }
            Err(setback) => json.key("message").string(&setback.message),
        }
    });
}
