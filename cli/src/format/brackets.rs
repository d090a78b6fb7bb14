//! A c-structure on one line, in the Penn Treebank's brackets.

use ambigram_engine::TreeNode;

/// What stands for a missing tree, so that lines stay in step with sentences.
pub const NO_TREE: &str = "()\n";

pub fn write(root: TreeNode<'_>, text: &mut String) {
    let (mut stack, mut space) = (vec![Some(root)], "");
    while let Some(next) = stack.pop() {
        let Some(node) = next else {
            text.push(')');
            continue;
        };
        text.push_str(std::mem::replace(&mut space, " "));
        if !node.is_word() {
            text.push('(');
            stack.push(None);
            stack.extend(node.children().rev().map(Some));
        }
        text.extend(node.label().is_empty().then_some('_'));
        for c in node.label().chars() {
            match c {
                '(' => text.push_str("-LRB-"),
                ')' => text.push_str("-RRB-"),
                _ if c.is_whitespace() || c.is_control() => text.push('_'),
                _ => text.push(c),
            }
        }
    }
    text.push('\n');
}
