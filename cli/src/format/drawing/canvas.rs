//! Pieces of SVG that know their size, and ways to put them together.

use std::fmt::{Display, Write};

use crate::format::document::one_line;
use crate::format::script;
use crate::format::xml::escaped;

/// The size of the type, in SVG's units.
pub const EM: f32 = 14.0;
pub const LINE: f32 = 20.0;
const BASELINE: f32 = 14.5;
const MARGIN: f32 = 8.0;

/// Its origin is its top left corner.
#[derive(Default)]
pub struct Drawing {
    pub width: f32,
    pub height: f32,
    pub markup: String,
}

impl Drawing {
    /// One line, each part of which has its own size as a multiple of the usual one.
    pub fn text(spans: &[(&str, f32)]) -> Drawing {
        let mut markup = format!(r#"<text y="{BASELINE}" xml:space="preserve">"#);
        for &(text, scale) in spans {
            _ = match scale {
                1.0 => write!(markup, "{}", escaped(&one_line(text))),
                _ => write!(markup, r#"<tspan font-size="{:.1}">{}</tspan>"#, EM * scale, escaped(&one_line(text))),
            };
        }
        markup.push_str("</text>");
        Drawing {
            width: spans.iter().map(|(text, scale)| script::width(text) * EM * scale).sum(),
            height: LINE,
            markup,
        }
    }

    /// One line that stays centred if the viewer's font is narrower than was allowed for.
    pub fn centred(text: &str, scale: f32, is_italic: bool) -> Drawing {
        let width = script::width(text) * EM * scale;
        let size = if scale == 1.0 { String::new() } else { format!(r#" font-size="{:.1}""#, EM * scale) };
        let (x, style, text) =
            (width / 2.0, if is_italic { r#" font-style="italic""# } else { "" }, escaped(&one_line(text)));
        let markup = format!(r#"<text x="{x:.1}" y="{BASELINE}" text-anchor="middle"{size}{style}>{text}</text>"#);
        Drawing { width, height: LINE, markup }
    }

    /// `outline` is SVG path data.
    pub fn stroke(&mut self, outline: impl Display) {
        _ = write!(self.markup, r#"<path d="{outline}" fill="none" stroke="currentColor" stroke-width="0.8"/>"#);
    }

    /// Adds `part`, and grows to hold it.
    pub fn place(&mut self, x: f32, y: f32, part: &Drawing) {
        (self.width, self.height) = (self.width.max(x + part.width), self.height.max(y + part.height));
        _ = match (x, y) {
            (0.0, 0.0) => self.markup.write_str(&part.markup),
            _ => writeln!(self.markup, r#"<g transform="translate({x:.1} {y:.1})">{}</g>"#, part.markup),
        };
    }

    pub fn below(&mut self, gap: f32, part: &Drawing) {
        self.place(0.0, if self.markup.is_empty() { 0.0 } else { self.height + gap }, part);
    }

    pub fn beside(&mut self, gap: f32, part: &Drawing) {
        self.place(if self.markup.is_empty() { 0.0 } else { self.width + gap }, 0.0, part);
    }

    /// Makes it one element of the class `class`, perhaps linked to a unit.
    pub fn grouped(self, class: &str, unit: Option<usize>) -> Drawing {
        let unit = unit.map_or(String::new(), |unit| format!(r#" data-unit="{unit}""#));
        Drawing { markup: format!(r#"<g class="{class}"{unit}>{}</g>"#, self.markup), ..self }
    }

    /// A whole SVG file.
    pub fn document(&self, title: &str) -> String {
        let [width, height] = [self.width, self.height].map(|size| (size + 2.0 * MARGIN).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" font-size=\"{EM}\" fill=\"currentColor\" \
             font-family=\"'Times New Roman', Times, 'Liberation Serif', 'Noto Serif', serif\">\n\
             <title>{}</title>\n{}</svg>\n",
            escaped(&one_line(title)),
            self.markup
        )
    }
}
