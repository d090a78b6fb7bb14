//! lexc files. The `foma` crate builds the network; the faults that it would pass over are found here.

use foma::types::Fsm;
use nfst_lexc::{LexcFile, Token};
use rustc_hash::FxHashSet;

use super::bridge::MAX_SYMBOLS;
use super::patience::{STACK, Work, bounded};
use super::regex::Calculus;
use crate::diagnostic::{Finding, suggestion};
use crate::transducer::format::text::{Text, piece};

/// The source with a name in place of each regular expression.
struct Rewritten {
    source: String,
    /// Pairs of offsets, in the result and in the original, from which the two run alike.
    marks: Vec<(usize, usize)>,
}

impl Rewritten {
    fn original<'t>(&self, text: &'t Text, range: &std::ops::Range<usize>) -> &'t str {
        let offset = |at: usize| {
            let (new, old) = self.marks[self.marks.partition_point(|mark| mark.0 <= at) - 1];
            old + (at - new)
        };
        piece(&text.contents, offset(range.start)..offset(range.end))
    }
}

/// Compiles the regular expressions beforehand, because the crate drops one that it cannot compile.
fn without_expressions(text: &Text, calculus: &mut Calculus<'_>) -> Result<Rewritten, Finding> {
    let source = &*text.contents;
    let tokens = nfst_lexc::tokenize(source)
        .map_err(|errors| text.finding((piece(source, errors[0].span.range.clone()), errors[0].message.clone())))?;
    let (mut rewritten, mut copied) = (Rewritten { source: String::new(), marks: vec![(0, 0)] }, 0);
    for (at, (token, span)) in tokens.iter().enumerate() {
        let range = match token {
            Token::DefinitionBody(_) => span.range.clone(),
            Token::XreBlock(_) => span.start() + 1..span.end() - 1,
            Token::SectionNoFlagsStart => {
                return Err(text.finding((piece(source, span.range.clone()), "NOFLAGS is not supported".into())));
            }
            _ => continue,
        };
        let net = calculus.regex(text, piece(source, range.clone()))?;
        if let [.., (Token::Identifier(name), _), (Token::Equals, _)] = &tokens[..at] {
            foma::define::add_defined(&mut calculus.networks, Some(net.clone()), name);
        }
        rewritten.source.extend([&source[copied..range.start], " ", &calculus.name(net), " "]);
        copied = range.end;
        rewritten.marks.push((rewritten.source.len(), copied));
    }
    rewritten.source.push_str(&source[copied..]);
    Ok(rewritten)
}

/// Warns of each continuation class that has no lexicon, since its entries lead nowhere.
fn check_continuations(file: &LexcFile, rewritten: &Rewritten, text: &Text, calculus: &mut Calculus<'_>) {
    let names = || file.lexicons.iter().map(|lexicon| lexicon.value.name.as_str());
    let mut known: FxHashSet<&str> = names().chain(["#"]).collect();
    for entry in file.lexicons.iter().flat_map(|lexicon| &lexicon.value.entries) {
        let name = entry.value.continuation.as_str();
        if known.insert(name) {
            let message =
                format!("there is no LEXICON {name}, so no word can go on there{}", suggestion(name, names()));
            calculus.files.warn(text.span(rewritten.original(text, &entry.span.range)), message);
        }
    }
}

pub fn compile(text: &Text, calculus: &mut Calculus<'_>) -> Result<Fsm, Finding> {
    let start = &text.contents[..0];
    let rewritten = without_expressions(text, calculus)?;
    let file = nfst_lexc::parse(&rewritten.source).map_err(|error| {
        let first = &error.diagnostics[0];
        let message = match first.message.contains("entry") {
            true => "a lexc entry is `upper:lower Continuation ;`; is a semicolon missing here?".to_owned(),
            false => first.message.clone(),
        };
        text.finding((rewritten.original(text, &first.span.range), message))
    })?;
    check_continuations(&file.value, &rewritten, text, calculus);
    // The crate drops a symbol's zeros, and would match an empty symbol for ever.
    if let Some(empty) = file.value.multichars.iter().find(|symbol| symbol.value.0.chars().all(|c| c == '0')) {
        let message = "0 stands for nothing, so it cannot be declared as a symbol; the digit is %0";
        return Err(text.finding((rewritten.original(text, &empty.span.range), message.into())));
    }
    if file.value.multichars.len() + text.contents.chars().collect::<FxHashSet<char>>().len() > MAX_SYMBOLS {
        return Err(text.finding((start, "a lexc file can have at most 16,000 symbols".into())));
    }
    let mut networks = std::mem::replace(&mut calculus.networks, foma::define::defined_networks_init());
    let options = calculus.options.clone();
    let compile = move || {
        Some((foma::lexcread::fsm_lexc_parse_string(&options, Some(&mut networks), &rewritten.source)?, networks))
    };
    let net;
    (net, calculus.networks) =
        bounded(STACK, Work::Lexc(text.contents.len()), compile).map_err(|message| text.finding((start, message)))?;
    Ok(net)
}
