//! Finds the sections of a file, without reading what is in them.

use super::scanner::Scanner;
use crate::source::Span;
use crate::xle::syntax::Section;

const KINDS: [&str; 6] = ["CONFIG", "RULES", "TEMPLATES", "LEXICON", "FEATURES", "MORPHOLOGY"];

/// The name, the kind, the version and the length of the header that `text` begins with.
fn header(text: &str) -> Option<(String, &'static str, &str, usize)> {
    let line = text.split('\n').next()?;
    let (words, rest) = line.split_once('(')?;
    let mut words = words.split_whitespace();
    let (version, language, kind) = (words.next()?, words.next()?, words.next()?);
    let kind = KINDS.into_iter().find(|known| known.eq_ignore_ascii_case(kind)).filter(|_| words.next().is_none())?;
    let (number, after) = rest.split_once(')').filter(|(number, _)| number.trim().parse::<f64>().is_ok())?;
    (!version.starts_with('"'))
        .then(|| (format!("{version} {language}"), kind, number.trim(), line.len() - after.len()))
}

impl Scanner<'_> {
    pub fn sections(&mut self) -> Vec<Section> {
        let mut sections = Vec::new();
        let mut is_stray = false;
        while self.peek().is_some() {
            let start = self.at;
            let Some((name, kind, version, length)) = header(self.rest()) else {
                self.at += self.rest().find(['\n', '"']).unwrap_or(self.rest().len());
                let is_decoration =
                    self.before()[start..].trim().chars().all(|c| c == '-') || self.before()[start..].starts_with('#');
                if !is_decoration && !std::mem::replace(&mut is_stray, true) {
                    let message = "this is outside every section, and is passed over; a section begins like `MY ENGLISH RULES (1.0)`";
                    self.report.warn(self.since(start), message);
                }
                continue;
            };
            self.at += length;
            is_stray = false;
            let header = self.since(start);
            if version != "1.0" {
                self.report
                    .warn(header, format!("the only version of the notation is 1.0, so ({version}) is read as that"));
            }
            sections.push(Section { name, kind, header, body: self.section_body(header, kind == "MORPHOLOGY") });
        }
        sections
    }

    /// A morphology section is `raw`: quotes and backquotes mean nothing in it.
    fn section_body(&mut self, heading: Span, raw: bool) -> Span {
        let start = self.at;
        while let Some(skipped) = self.rest().find(['"', '<', '`', '-', '\n']) {
            self.at += skipped;
            let rest = self.rest();
            if rest.starts_with("----")
                && self.before().ends_with(|c: char| c.is_whitespace() || matches!(c, '.' | '"' | ')'))
            {
                let body = self.since(start);
                self.at += rest.len() - rest.trim_start_matches('-').len();
                return body;
            } else if rest.strip_prefix('\n').is_some_and(|line| header(line).is_some()) {
                self.report.warn(heading, "this section is not closed with ---- before the next one begins");
                return self.since(start);
            } else if raw || !self.skip_comment() {
                let escapes = self.advance() == Some('`') && !raw;
                if escapes && !self.rest().starts_with('\n') {
                    self.advance();
                }
            }
        }
        self.at += self.rest().len();
        self.report.warn(heading, "this section is never closed with ----");
        self.since(start)
    }
}
