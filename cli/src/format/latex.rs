//! Trees and matrices as LaTeX, with tikz-qtree and a few macros that the preamble defines.

use ambigram_engine::TreeNode;

use super::layout::{Cell, Matrix, Piece};
use super::script::{has_italics, script};

pub const PREAMBLE: &str = include_str!("preamble.tex");
pub const ENDING: &str = "\\end{document}\n";

/// Adds `plain` so that TeX sets it as it is.
pub fn escape(plain: &str, text: &mut String) {
    let mut open = None;
    for c in plain.chars() {
        // Joiners belong to the letters around them.
        let own = if matches!(c, '\u{200c}' | '\u{200d}') { open } else { script(c).filter(|name| !has_italics(name)) };
        if own != open {
            text.extend(open.map(|_| '}'));
            own.iter().for_each(|name| text.extend(["\\script{", name, "}{"]));
            open = own;
        }
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => text.extend(['\\', c]),
            '\\' => text.push_str("\\textbackslash{}"),
            '^' => text.push_str("\\textasciicircum{}"),
            '~' => text.push_str("\\textasciitilde{}"),
            '<' => text.push_str("\\textless{}"),
            '>' => text.push_str("\\textgreater{}"),
            '|' => text.push_str("\\textbar{}"),
            '`' => text.push_str("\\textasciigrave{}"),
            '\'' => text.push_str("\\textquotesingle{}"),
            '"' => text.push_str("\\textquotedbl{}"),
            // These would be taken for an option of `\\`, or would make a ligature.
            '[' | ']' | '*' => text.extend(['{', c, '}']),
            '-' | ',' if text.ends_with(c) => text.extend(['\\', '/', c]),
            _ if c.is_control() => text.push(' '),
            _ => text.push(c),
        }
    }
    text.extend(open.map(|_| '}'));
}

fn new_line(depth: usize, text: &mut String) {
    text.extend(["\n", &"  ".repeat(depth.min(30))]);
}

pub fn tree(root: TreeNode<'_>, text: &mut String) {
    text.push_str("\\fitted{\\begin{tikzpicture}\\Tree");
    let mut stack = vec![Some((root, 1))];
    while let Some(next) = stack.pop() {
        let Some((node, depth)) = next else {
            text.push_str(" ]");
            continue;
        };
        if node.is_word() && depth > 1 {
            text.push_str(" {");
        } else {
            new_line(depth, text);
            text.push_str("[.{");
            stack.push(None);
            stack.extend(node.children().rev().map(|child| Some((child, depth + 1))));
        }
        escape(node.label(), text);
        text.push('}');
    }
    text.push_str("\n\\end{tikzpicture}}\n");
}

pub fn f_structure(root: &Matrix, text: &mut String) {
    text.push_str("\\fitted{");
    matrix(root, 1, text);
    text.push_str("}\n");
}

fn attribute(name: &str, text: &mut String) {
    text.push_str("\\attr{");
    escape(name, text);
    text.push('}');
}

fn cell(cell: &Cell, depth: usize, text: &mut String) {
    let pieces = match cell {
        Cell::Matrix(inner) => return matrix(inner, depth + 1, text),
        Cell::Line(pieces) => pieces,
    };
    for piece in pieces {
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
}

fn matrix(matrix: &Matrix, depth: usize, text: &mut String) {
    matrix.tag.iter().for_each(|tag| text.push_str(&format!("\\fstag{{{}}}", tag.number)));
    if matrix.is_only_a_set() {
        return set(&matrix.members, depth, text);
    }
    text.push_str(if matrix.rows.is_empty() { "\\fs{~" } else { "\\fs{" });
    for (name, value) in &matrix.rows {
        new_line(depth, text);
        attribute(name, text);
        text.push_str(" & ");
        cell(value, depth, text);
        text.push_str(" \\\\");
    }
    if !matrix.members.is_empty() {
        new_line(depth, text);
        text.push_str("\\multicolumn{2}{@{}l@{}}{");
        set(&matrix.members, depth + 1, text);
        text.push('}');
    }
    text.push('}');
}

fn set(members: &[Cell], depth: usize, text: &mut String) {
    text.push_str("\\fsset{");
    for member in members {
        new_line(depth, text);
        cell(member, depth, text);
        text.push_str(" \\\\");
    }
    text.push('}');
}
