//! Trees and matrices as LaTeX, with tikz-qtree and a few macros that the preamble defines.

mod matrix;
mod text;
mod tree;

pub use matrix::f_structure;
pub use text::escape;
pub use tree::tree;

use super::record::Setback;

pub const PREAMBLE: &str = include_str!("preamble.tex");
pub const ENDING: &str = "\\end{document}\n";

/// TeX has no length above 16,383 points. These are the sizes in SVG that stay safely below it.
const WIDEST: f32 = 18_000.0;
const HIGHEST: f32 = 26_000.0;

/// `width` and `height` are those that the part has in SVG.
fn check_size(part: &str, width: f32, height: f32) -> Result<(), Setback> {
    if width > WIDEST || height > HIGHEST {
        let message = format!("the {part} is larger than TeX can set; SVG has no such limit");
        return Err(Setback { status: "limit", message });
    }
    Ok(())
}

fn new_line(depth: usize, text: &mut String) {
    text.extend(["\n", &"  ".repeat(depth.min(30))]);
}
