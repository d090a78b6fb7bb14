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

/// A node, with the middle of its top edge.
pub struct Placed<'t> {
    pub node: TreeNode<'t>,
    pub x: f32,
    pub y: f32,
    /// Her place in the list.
    pub mother: Option<usize>,
}

/// The nodes from the top down, and from left to right.
pub fn place(root: TreeNode<'_>) -> Vec<Placed<'_>> {
    let top = shape(root);
    let left = top.outline.iter().map(|level| level.0).fold(0.0, f32::min);
    let (mut stack, mut placed) = (vec![(-left, 0.0, None, top)], Vec::new());
    while let Some((x, y, mother, Shape { node, daughters, .. })) = stack.pop() {
        for (offset, daughter) in daughters.into_iter().rev() {
            let below = y + if daughter.node.is_word() { LEVEL - 8.0 } else { LEVEL };
            stack.push((x + offset, below, Some(placed.len()), daughter));
        }
        placed.push(Placed { node, x, y, mother });
    }
    placed
}

/// `numbers` are those of the tree's f-structure. The elements are not nested, so any depth will do.
pub fn draw(root: TreeNode<'_>, numbers: &Numbers) -> Drawing {
    let (placed, mut drawing, mut branches) = (place(root), Drawing::default(), String::new());
    for &Placed { node, x, y, mother } in &placed {
        let is_slanted =
            node.is_word() && node.label().chars().all(|c| script::script(c).is_none_or(script::has_italics));
        let label = Drawing::centred(node.label(), 1.0, is_slanted);
        let label =
            label.grouped(if node.is_word() { "word" } else { "node" }, node.unit().map(|unit| numbers.units[&unit]));
        drawing.place(x - label.width / 2.0, y, &label);
        if let Some(mother) = mother.map(|at| &placed[at]) {
            branches.push_str(&format!("M{:.1} {}L{x:.1} {}", mother.x, mother.y + LINE, y + 1.0));
        }
    }
    drawing.stroke(branches);
    drawing.grouped("tree", None)
}
