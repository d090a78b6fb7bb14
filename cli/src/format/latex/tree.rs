//! A c-structure in the brackets of tikz-qtree, or node by node if it is too deep for them.

use ambigram_engine::TreeNode;

use super::text::escape;
use super::{check_size, new_line};
use crate::format::drawing::tree::{Placed, place};
use crate::format::record::Setback;

/// XeTeX can nest 256 boxes, and tikz-qtree takes over a dozen for each level.
const DEEPEST_IN_BRACKETS: usize = 15;

pub fn tree(root: TreeNode<'_>, text: &mut String) -> Result<(), Setback> {
    let (placed, mut levels) = (place(root), Vec::<usize>::new());
    let furthest = |distance: fn(&Placed<'_>) -> f32| placed.iter().map(distance).fold(0.0, f32::max);
    check_size("tree", furthest(|own| own.x), furthest(|own| own.y))?;
    for own in &placed {
        levels.push(own.mother.map_or(1, |mother| levels[mother] + 1));
    }
    text.push_str("\\fitted{\\begin{tikzpicture}");
    if levels.iter().all(|&level| level <= DEEPEST_IN_BRACKETS) {
        brackets(root, text)
    } else {
        nodes(&placed, text)
    }
    text.push_str("\n\\end{tikzpicture}}\n");
    Ok(())
}

fn brackets(root: TreeNode<'_>, text: &mut String) {
    text.push_str("\\Tree");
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
}

fn nodes(placed: &[Placed<'_>], text: &mut String) {
    text.push_str("[placed]");
    for (number, Placed { node, x, y, mother }) in placed.iter().enumerate() {
        let style = if node.is_word() { "[every leaf node]" } else { "" };
        // In tens, since TikZ reads no number above 16,383.
        text.push_str(&format!("\n  \\node{style} (n{number}) at ({:.2},{:.1}) {{", x / 10.0, y / 10.0));
        escape(node.label(), text);
        text.push_str("};");
        text.extend(mother.map(|mother| format!(" \\draw (n{mother}.south) -- (n{number}.north);")));
    }
}
