//! Backtracking by running again: code asks for a choice and gets the next untried answer.
//!
//! The work between choices is small, so repeating it is cheaper than a trail or copies, and
//! nondeterministic code reads as if it were deterministic.

#[derive(Default)]
pub struct Chooser {
    /// For each choice of the current run, the option taken and how many there were.
    path: Vec<(usize, usize)>,
    depth: usize,
}

impl Chooser {
    pub fn restart(&mut self) {
        self.path.clear();
        self.depth = 0;
    }

    /// One of `options` options, or `None` if there are none.
    pub fn choose(&mut self, options: usize) -> Option<usize> {
        if options <= 1 {
            return options.checked_sub(1);
        }
        if self.depth == self.path.len() {
            self.path.push((0, options));
        }
        self.depth += 1;
        Some(self.path[self.depth - 1].0)
    }

    /// Whether the current run has had a real choice.
    pub fn has_chosen(&self) -> bool {
        self.depth > 0
    }

    /// Prepares the next run; false once every combination has been tried.
    pub fn advance(&mut self) -> bool {
        self.depth = 0;
        while let Some((taken, options)) = self.path.pop() {
            if taken + 1 < options {
                self.path.push((taken + 1, options));
                return true;
            }
        }
        false
    }
}
