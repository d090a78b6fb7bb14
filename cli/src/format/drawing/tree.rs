//! Draws a c-structure. Sisters come as close as their outlines allow, with words kept in order.

use ambigram_engine::TreeNode;

use super::canvas::{Drawing, EM, LINE};
use crate::format::json::Numbers;
use crate::format::script;

const LEVEL: f32 = 40.0;
const GAP: f32 = 14.0;

/// A subtree, measured from the middle of its top node.
struct Shape<'t> {
    node: TreeNode<'t>,
    daughters: Vec<(f32, Shape<'t>)>,
    /// How far it reaches left and right at each level, the lowest first.
    outline: Vec<(f32, f32)>,
    /// The middles of its first and last leaves.
    leaves: (f32, f32),
}

fn shape(node: TreeNode<'_>) -> Shape<'_> {
    let (mut daughters, mut outline, mut leaves) = (Vec::new(), Vec::<(f32, f32)>::new(), None::<(f32, f32)>);
    for child in node.children() {
        let mut daughter = stacker::maybe_grow(64 << 10, 1 << 20, || shape(child));
        let mut own = std::mem::take(&mut daughter.outline);
        let clear = outline.iter().rev().zip(own.iter().rev()).map(|(before, own)| before.1 + GAP - own.0);
        let x = clear.chain(leaves.map(|leaves| leaves.1 + 2.0 * GAP - daughter.leaves.0)).fold(0.0, f32::max);
        own.iter_mut().for_each(|level| *level = (level.0 + x, level.1 + x));
        if own.len() > outline.len() {
            std::mem::swap(&mut own, &mut outline);
        }
        for (level, other) in outline.iter_mut().rev().zip(own.iter().rev()) {
            *level = (level.0.min(other.0), level.1.max(other.1));
        }
        leaves = Some((leaves.map_or(x + daughter.leaves.0, |leaves| leaves.0), x + daughter.leaves.1));
        daughters.push((x, daughter));
    }
    let middle = daughters.last().map_or(0.0, |last| last.0 / 2.0);
    daughters.iter_mut().for_each(|daughter| daughter.0 -= middle);
    outline.iter_mut().for_each(|level| *level = (level.0 - middle, level.1 - middle));
    let half = script::width(node.label()) * EM / 2.0;
    outline.push((-half, half));
    Shape {
        node,
        daughters,
        outline,
        leaves: leaves.map_or((0.0, 0.0), |(first, last)| (first - middle, last - middle)),
    }
}

/// `numbers` are those of the tree's f-structure. The elements are not nested, so any depth will do.
pub fn draw(root: TreeNode<'_>, numbers: &Numbers) -> Drawing {
    let (top, mut drawing) = (shape(root), Drawing::default());
    let left = top.outline.iter().map(|level| level.0).fold(0.0, f32::min);
    let (mut stack, mut branches) = (vec![(-left, 0.0, top)], String::new());
    while let Some((x, y, Shape { node, daughters, .. })) = stack.pop() {
        let is_slanted =
            node.is_word() && node.label().chars().all(|c| script::script(c).is_none_or(script::has_italics));
        let label = Drawing::centred(node.label(), 1.0, is_slanted);
        let label =
            label.grouped(if node.is_word() { "word" } else { "node" }, node.unit().map(|unit| numbers.units[&unit]));
        drawing.place(x - label.width / 2.0, y, &label);
        for (offset, daughter) in daughters.into_iter().rev() {
            let below = y + if daughter.node.is_word() { LEVEL - 8.0 } else { LEVEL };
            branches.push_str(&format!("M{x:.1} {}L{:.1} {}", y + LINE, x + offset, below + 1.0));
            stack.push((x + offset, below, daughter));
        }
    }
    drawing.stroke(branches);
    drawing.grouped("tree", None)
}
