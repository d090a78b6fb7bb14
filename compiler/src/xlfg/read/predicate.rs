//! The values of PRED, LEXEME and SUBCAT.

use std::rc::Rc;

use super::scanner::{LITERAL_QUOTES, Read, Scanner, unescaped};
use super::structure::atom;
use crate::diagnostic::Finding;
use crate::model::Name;
use crate::source::Span;
use crate::xlfg::syntax::{Argument, Frame, Lexeme, Predicate, Side};

fn lexeme(text: &str, span: Span) -> Read<Lexeme> {
    let as_suffix = text.strip_prefix('-').filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
    let (name, side) = match (text.strip_suffix('-').filter(|rest| !rest.ends_with('\\')), as_suffix) {
        _ if text.chars().all(|c| c == '-') => (text, None),
        (Some(_), Some(_)) => return Err(Finding::error(span, "a lexeme cannot be both a prefix and a suffix")),
        (Some(name), _) => (name, Some(Side::Prefix)),
        (_, Some(name)) => (name, Some(Side::Suffix)),
        _ => (text, None),
    };
    let bare = name.trim().strip_prefix(['`', '‘']).and_then(|inner| inner.strip_suffix(['`', '‘', '’']));
    Ok(Lexeme { name: atom(unescaped(bare.unwrap_or(name.trim())).into()), side, is_set_off: name != name.trim() })
}

impl Scanner<'_> {
    /// The value of `attribute`, which is one of the three.
    pub fn predicate(&mut self, attribute: &str) -> Read<Rc<Predicate>> {
        let span = self.predicate_text(attribute)?;
        let text = self.slice(span);
        let frame_start = text.find('<').filter(|_| text.trim() != "<");
        let name = text[..frame_start.unwrap_or(text.len())].trim();
        let fault = match (attribute, name.is_empty(), frame_start) {
            ("SUBCAT", false, _) | ("SUBCAT", _, None) => "a SUBCAT is a frame without a lexeme, like '<SUBJ, OBJ>'",
            ("PRED" | "LEXEME", true, _) => "this has no lexeme; a frame alone is the value of SUBCAT",
            ("LEXEME", _, Some(_)) => "a LEXEME has no frame; with one it is a PRED",
            _ => "",
        };
        if !fault.is_empty() {
            return Err(Finding::error(span, fault));
        }
        let frame = match frame_start {
            Some(at) => Some(self.frame_between(span.start as usize + at, span.end as usize)?),
            None => (attribute == "PRED").then(Frame::default),
        };
        let lexeme = (!name.is_empty()).then(|| lexeme(name, span)).transpose()?;
        let predicate = Rc::new(Predicate { lexeme, frame, span });
        self.project.predicates.push(predicate.clone());
        Ok(predicate)
    }

    fn predicate_text(&mut self, attribute: &str) -> Read<Span> {
        let (start, rest) = (self.start(), self.rest());
        if rest.starts_with(LITERAL_QUOTES) || rest.starts_with('‘') {
            return self.literal();
        } else if rest.starts_with(['"', '`']) {
            return self.quoted(|c, _| rest.starts_with(c));
        }
        // Both manuals print some predicates without their first quote.
        match rest.char_indices().find(|(_, c)| "'’:;\n".contains(*c)) {
            Some((length, quote @ ('\'' | '’'))) => {
                self.report.warn(self.span(start, start + length), "the opening quote of this predicate is missing");
                self.advance(length + quote.len_utf8());
                Ok(self.span(start, start + length))
            }
            _ => self.word().map(|word| word.span).ok_or_else(|| self.expected(&format!("a {attribute} in quotes"))),
        }
    }

    fn frame_between(&mut self, start: usize, end: usize) -> Read<Frame> {
        let whole = self.text;
        let frame = self.look(|this| {
            (this.text, this.at) = (&whole[..end], start);
            this.frame()
        });
        self.text = whole;
        frame
    }

    fn frame(&mut self) -> Read<Frame> {
        self.expect("<")?;
        let (mut arguments, mut thematic) = (Vec::new(), true);
        while thematic || self.peek().is_some() {
            if thematic && self.accept(">") {
                thematic = false;
            } else {
                arguments.push(self.argument(thematic)?);
            }
            self.accept(",");
        }
        Ok(arguments.into())
    }

    fn argument(&mut self, thematic: bool) -> Read<Argument> {
        let close = if self.accept("[") { Some("]") } else { self.accept("(").then_some(")") };
        let mut functions = Vec::new();
        while functions.is_empty() || self.accept("|") {
            let function = self.attribute(if thematic { "a function or `>`" } else { "a function" })?;
            functions.push((function.name, None));
            self.role(&mut functions)?;
        }
        if let Some(close) = close {
            self.expect(close)?;
            self.role(&mut functions)?;
        }
        Ok(Argument { functions, optional: close.is_some(), thematic })
    }

    /// A role goes to each alternative before it that has none.
    fn role(&mut self, functions: &mut [(Name, Option<Name>)]) -> Read<()> {
        if self.accept(".") {
            let role = self.name("a thematic role")?.name;
            functions.iter_mut().for_each(|(_, own)| *own = own.take().or_else(|| Some(role.clone())));
        }
        Ok(())
    }
}
