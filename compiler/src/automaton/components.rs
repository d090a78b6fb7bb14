//! The strongly connected components of a graph, which show its cycles.

/// For each node, a representative of its strongly connected component, by Kosaraju's two passes.
pub fn components(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Option<usize>> {
    let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (source, target) in edges {
        forward[source].push(target);
        backward[target].push(source);
    }
    let (mut finished, mut is_seen, mut stack) = (Vec::new(), vec![false; count], Vec::new());
    for root in 0..count {
        stack.extend((!std::mem::replace(&mut is_seen[root], true)).then_some(root));
        while let Some(&node) = stack.last() {
            match forward[node].pop() {
                Some(next) => stack.extend((!std::mem::replace(&mut is_seen[next], true)).then_some(next)),
                None => finished.extend(stack.pop()),
            }
        }
    }
    let mut components = vec![None; count];
    for &root in finished.iter().rev() {
        stack.push(root);
        while let Some(node) = stack.pop() {
            if components[node].is_none() {
                components[node] = Some(root);
                stack.append(&mut backward[node]);
            }
        }
    }
    components
}
