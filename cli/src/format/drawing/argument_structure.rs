//! Draws an argument structure: the predicates in a row, and each link as an arc above them.

use super::canvas::{Drawing, EM, LINE};
use crate::format::argument_structure::{ArgumentStructure, Link};
use crate::format::json::Numbers;
use crate::format::script;

const LEVEL: f32 = 24.0;
const GAP: f32 = 24.0;
/// How far from the middle of its predicate an arc leaves, so that it misses those that arrive.
const OFFSET: f32 = 7.0;
const LABEL_SCALE: f32 = 0.85;

fn ends(link: &Link<'_>) -> (usize, usize) {
    (link.from.min(link.to), link.from.max(link.to))
}

/// The height of each link: one more than that of any shorter link under it.
fn levels(graph: &ArgumentStructure<'_>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..graph.links.len()).collect();
    order.sort_by_key(|&at| graph.links[at].from.abs_diff(graph.links[at].to));
    // For the gap after each predicate, the highest arc over it so far.
    let (mut over, mut levels) = (vec![0; graph.predicates.len()], vec![0; order.len()]);
    for at in order {
        let (left, right) = ends(&graph.links[at]);
        let gaps = &mut over[left..right.max(left + 1)];
        levels[at] = 1 + gaps.iter().max().unwrap_or(&0);
        gaps.fill(levels[at]);
    }
    levels
}

pub fn draw(graph: &ArgumentStructure<'_>, numbers: &Numbers) -> Drawing {
    let (levels, mut drawing) = (levels(graph), Drawing::default());
    let base = levels.iter().max().map_or(0.0, |&most| most as f32 * LEVEL + LINE);
    let room = |link: &Link<'_>| script::width(link.label()) * EM * LABEL_SCALE + GAP;
    let (mut middles, mut edge) = (Vec::<f32>::new(), 0.0);
    for (at, predicate) in graph.predicates.iter().enumerate() {
        let name = Drawing::centred(predicate.name, 1.0, false);
        let arriving = graph.links.iter().filter(|link| ends(link).1 == at);
        let needs = arriving.map(|link| middles.get(ends(link).0).unwrap_or(&0.0) + room(link));
        let middle = needs.fold(edge + name.width / 2.0, f32::max);
        edge = middle + name.width / 2.0 + GAP;
        drawing.place(
            middle - name.width / 2.0,
            base,
            &name.grouped("predicate", Some(numbers.units[&predicate.unit])),
        );
        middles.push(middle);
    }
    for (link, level) in graph.links.iter().zip(levels) {
        let (end, top) = (middles[link.to], base - level as f32 * LEVEL);
        let start = middles[link.from] + if link.to < link.from { -OFFSET } else { OFFSET };
        let (mut arc, label) = (Drawing::default(), Drawing::centred(link.label(), LABEL_SCALE, !link.is_argument));
        arc.stroke(format_args!("M{start:.1} {base}V{top}H{end:.1}V{base}m-3 -6l3 6l3 -6"));
        arc.place((start + end - label.width) / 2.0, top - LINE + 2.0, &label);
        drawing.place(0.0, 0.0, &arc.grouped(if link.is_argument { "role" } else { "modifier" }, None));
    }
    drawing.grouped("arguments", None)
}
