//! Draws a c-structure for the terminal: from the top down if it fits, and otherwise as an outline.

use ambigram_engine::TreeNode;
use unicode_width::UnicodeWidthStr;

const WIDEST: usize = 100;
const GAP: usize = 2;

/// Lines that are all `width` columns wide, with the top node's middle at `stem`.
struct Picture {
    lines: Vec<String>,
    width: usize,
    stem: usize,
}

pub fn draw(root: TreeNode<'_>, text: &mut String) {
    match picture(root, 0) {
        Some(picture) => picture.lines.iter().for_each(|line| text.extend([line.trim_end(), "\n"])),
        None => outline(root, text),
    }
}

fn padded(line: &str, before: usize, width: usize) -> String {
    format!("{}{line}{}", " ".repeat(before), " ".repeat(width.saturating_sub(before + line.width())))
}

fn picture(node: TreeNode<'_>, depth: usize) -> Option<Picture> {
    let label = node.label();
    let children = node.children().map(|child| picture(child, depth + 1).filter(|_| depth < 40));
    let children: Vec<Picture> = if depth > 40 { return None } else { children.collect::<Option<_>>()? };
    let (mut lines, mut stems, mut width) =
        (vec![String::new(); children.iter().map(|child| child.lines.len()).max().unwrap_or(0)], Vec::new(), 0);
    for child in &children {
        let gap = if stems.is_empty() { 0 } else { GAP };
        stems.push(width + gap + child.stem);
        width += gap + child.width;
        for (at, line) in lines.iter_mut().enumerate() {
            line.push_str(&padded(child.lines.get(at).map_or("", String::as_str), gap, gap + child.width));
        }
    }
    let middle = stems.first().zip(stems.last()).map_or(0, |(first, last)| (first + last) / 2);
    if let (Some(&first), Some(&last)) = (stems.first(), stems.last()) {
        let branch = (first..=last).map(|at| match (at == middle, stems.contains(&at)) {
            _ if first == last => '│',
            _ if at == first => '┌',
            _ if at == last => '┐',
            (true, true) => '┼',
            (true, false) => '┴',
            (false, true) => '┬',
            (false, false) => '─',
        });
        lines.insert(0, padded(&branch.collect::<String>(), first, width));
    }
    let half = label.width().saturating_sub(1) / 2;
    let shift = half.saturating_sub(middle);
    let (stem, width) = (middle + shift, (width + shift).max(middle + shift - half + label.width()));
    let lines =
        [padded(label, stem - half, width)].into_iter().chain(lines.iter().map(|line| padded(line, shift, width)));
    (width <= WIDEST).then(|| Picture { lines: lines.collect(), width, stem })
}

fn outline(root: TreeNode<'_>, text: &mut String) {
    let mut stack = vec![(root, String::new(), "", "")];
    while let Some((node, margin, branch, below)) = stack.pop() {
        text.extend([&margin, branch, node.label()]);
        node.children().filter(|child| child.is_word()).for_each(|word| text.extend(["  ", word.label()]));
        text.push('\n');
        for (child, place) in node.children().rev().filter(|child| !child.is_word()).zip(0..) {
            let (branch, next) = if place == 0 { ("└─", "  ") } else { ("├─", "│ ") };
            stack.push((child, format!("{margin}{below}"), branch, next));
        }
    }
}
