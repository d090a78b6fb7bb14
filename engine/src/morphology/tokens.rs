//! The TOKENIZE and BREAKTEXT subsections.

use rustc_hash::FxHashMap;

use super::segmentation::{self, segment};
use super::side::Side;
use super::walk::{Form, walk};
use super::workspace::{Kind, Lexeme, Rebuilt, Workspace};
use crate::budget::deeper;
use crate::error::Error;
use crate::image::morphology::{DOWN, Label, Part, Stock, UP};
use crate::interner::NOTHING;
use crate::lexicon::Lexicon;
use crate::tokenizer::{self, sentences, tokenize};

/// The characters of each set of token sequences, by the token before it.
type Spacings = FxHashMap<(u32, Option<Lexeme>), u32>;

/// Up to this many tokenizations of a text are listed one by one.
const FEW: usize = 16;

/// A token with a small first letter, and all in small letters.
fn lower_cases(token: &str) -> [String; 2] {
    let mut characters = token.chars();
    let decapitalised = characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect();
    [decapitalised, token.to_lowercase()]
}

impl<'g> Workspace<'g> {
    /// `TB` if a transducer of the line knows it, and otherwise `@`.
    fn boundary(&mut self, line: &[Part]) -> Label {
        let boundary = self.label("TB");
        let mut sides = self.sides(line, UP).peekable();
        if sides.peek().is_none() || sides.any(|side| side.knows(boundary)) { boundary } else { '@'.into() }
    }

    /// Whether `written` has an entry of its own for each category that `lowered` has one for.
    /// Grammars list `The` beside `the`, and XLE finds one solution with them, not two.
    fn is_catered_for(&mut self, written: &str, lowered: &str, lexicon: &Lexicon<'g>) -> bool {
        let [own, other] = [written, lowered].map(|token| {
            let mut words = Vec::new();
            if lexicon.has_token(token) {
                // A faulty entry is reported when the lattice is looked up.
                _ = lexicon.token(token, false, &mut self.symbols, &mut words);
            }
            words
        });
        !other.is_empty() && other.iter().all(|word| own.iter().any(|own| own.category == word.category))
    }

    fn stock_tokens(&mut self, text: &str, stock: Stock, lexicon: &Lexicon<'g>) -> Result<u32, Error> {
        let squeezed = (stock == Stock::Lexical).then(|| text.split_whitespace().collect::<Vec<_>>().join(" "));
        let tokens = squeezed.as_ref().map_or_else(|| tokenize(text), |text| segment(text, lexicon));
        let first_word = tokens.iter().find(|token| token.text.contains(char::is_alphanumeric)).map(|token| token.from);
        let mut rests = vec![NOTHING; tokens.iter().map(|token| token.to as usize).max().unwrap_or(0)];
        rests.push(self.graph.only(&[]));
        for token in tokens.iter().rev() {
            let is_recased = stock == Stock::Capitals && Some(token.from) == first_word;
            let mut lowered = if is_recased { lower_cases(token.text).to_vec() } else { Vec::new() };
            lowered.retain(|lowered| lowered != token.text && !self.is_catered_for(token.text, lowered, lexicon));
            for spelling in lowered.iter().map(String::as_str).chain([token.text]) {
                let lexeme = self.lexeme(Kind::Token, spelling);
                rests[token.from as usize] =
                    self.add_prefixed(rests[token.from as usize], &[lexeme], rests[token.to as usize])?;
            }
        }
        Ok(rests[0])
    }

    /// Tokens as characters, with `boundary` after each token and in place of its spaces.
    fn bounded(&mut self, tokens: u32, boundary: Label) -> Result<u32, Error> {
        self.substitute(tokens, |this, token| {
            let labels: Vec<Label> =
                this.text_of(token).chars().chain([' ']).map(|c| if c == ' ' { boundary } else { c.into() }).collect();
            Ok(this.graph.only(&labels))
        })
    }

    /// The pieces between the labels that `stop`, as tokens.
    fn unbounded(&mut self, set: u32, stops: &dyn Fn(Label) -> bool) -> Result<u32, Error> {
        self.regroup(set, &mut Rebuilt::default(), stops, &mut |this, labels, _| {
            let token = (!labels.is_empty()).then(|| this.lexeme(Kind::Token, &this.spell(labels)));
            Ok(this.graph.only(token.as_slice()))
        })
    }

    /// The token sequences that a line of one transducer gives, if they are few enough to list. That is
    /// quicker than a graph of their characters.
    fn few_tokenizations(&mut self, line: &[Part], text: &Form, boundary: Label) -> Result<Option<u32>, Error> {
        let ([Part::Transducer(transducer)], mut forms) = (line, Vec::new()) else { return Ok(None) };
        let side = Side::new(&self.tables, *transducer, UP);
        let is_walked = walk(side, std::slice::from_ref(text), &mut self.lookup.settings, &mut forms).is_some();
        if !is_walked || forms.len() > FEW {
            return Ok(None);
        }
        let (mut set, mut spelling) = (NOTHING, String::new());
        for form in forms {
            let mut tokens = Vec::new();
            for labels in form.split(|&label| label == boundary).filter(|labels| !labels.is_empty()) {
                spelling.clear();
                self.spell_into(labels, &mut spelling);
                tokens.push(self.lexeme(Kind::Token, &spelling));
            }
            set = self.add_sequence(set, &tokens)?;
        }
        Ok(Some(set))
    }

    /// The token sequences of `text`, from the first line that gives any.
    pub fn tokens(&mut self, text: &str, lexicon: &Lexicon<'g>) -> Result<u32, Error> {
        if let Some(tokenizer) = self.tokenizer.clone() {
            return tokenizer.tokenize(text).iter().try_fold(NOTHING, |set, tokens| {
                let tokens: Vec<Lexeme> = tokens.iter().map(|token| self.lexeme(Kind::Token, token)).collect();
                self.add_sequence(set, &tokens)
            });
        }
        let lines = &self.config.pipelines[UP].tokenize;
        for line in lines {
            if let [Part::Tokenizer(stock)] = line[..] {
                return self.stock_tokens(text, stock, lexicon);
            }
            let (boundary, labels) = (self.boundary(line), self.labels_for(text, line, UP));
            match self.few_tokenizations(line, &labels, boundary)? {
                Some(NOTHING) => continue,
                Some(tokens) => return Ok(tokens),
                None => {}
            }
            let mut set = self.graph.only(&labels);
            for &part in line {
                set = match part {
                    Part::Transducer(transducer) => self.apply(transducer, UP, set, false)?,
                    Part::Tokenizer(stock) => self.sequences(set)?.iter().try_fold(NOTHING, |all, labels| {
                        let tokens = self.stock_tokens(&self.spell(labels), stock, lexicon)?;
                        let bounded = self.bounded(tokens, boundary)?;
                        self.union(all, bounded)
                    })?,
                    _ => NOTHING,
                };
            }
            if set != NOTHING {
                return self.unbounded(set, &|label| label == boundary);
            }
        }
        if lines.is_empty() { self.stock_tokens(text, Stock::Plain, lexicon) } else { Ok(NOTHING) }
    }

    /// The texts of token sequences, as sequences of what stands between spaces. It is `None`
    /// for the stock tokenizers, whose spacing depends only on neighbouring tokens.
    pub fn texts(&mut self, tokens: u32) -> Result<Option<u32>, Error> {
        let [parsing, generating] = &self.config.pipelines;
        for line in &generating.tokenize {
            if self.sides(line, DOWN).next().is_none() {
                return Ok(None);
            }
            let boundary = self.boundary(line);
            let mut set = self.bounded(tokens, boundary)?;
            for part in line {
                // A parser's tokenizer accepts any mixture of cases, and nobody wants them all back.
                let is_lenient = parsing.tokenize.iter().flatten().any(|other| other == part);
                set = match *part {
                    Part::Transducer(transducer) => self.apply(transducer, DOWN, set, is_lenient)?,
                    Part::Tokenizer(stock) => {
                        let mut tokens = self.unbounded(set, &|label| label == boundary)?;
                        if stock == Stock::Capitals {
                            tokens = self.with_capital(tokens)?;
                        }
                        self.spaced(tokens, None, stock, &mut FxHashMap::default())?
                    }
                    _ => NOTHING,
                };
            }
            // A tokenizer that only turns spaces into boundaries also copies any boundary in its input.
            let unmarked = self.substitute(set, |this, label| {
                Ok(if label == boundary { NOTHING } else { this.graph.only(&[label]) })
            })?;
            if unmarked != NOTHING {
                set = unmarked;
            }
            if set != NOTHING {
                return self.unbounded(set, &|label| char::from_u32(label).is_some_and(char::is_whitespace)).map(Some);
            }
        }
        Ok((!generating.tokenize.is_empty()).then_some(NOTHING))
    }

    /// The characters of token sequences that come `after` a token, with a stock tokenizer's spaces.
    fn spaced(&mut self, tokens: u32, after: Option<Lexeme>, stock: Stock, known: &mut Spacings) -> Result<u32, Error> {
        if let Some(&set) = known.get(&(tokens, after)) {
            return Ok(set);
        }
        let is_spaced = if stock == Stock::Lexical { segmentation::is_spaced } else { tokenizer::is_spaced };
        let mut set = NOTHING;
        for (_, token, rest) in self.segments(tokens, |_| true)? {
            let Some(token) = token else {
                set = self.add_sequence(set, &[])?;
                continue;
            };
            let space = after.is_some_and(|after| is_spaced(self.text_of(after), self.text_of(token))).then_some(' ');
            let labels: Vec<Label> = space.into_iter().chain(self.text_of(token).chars()).map(Label::from).collect();
            let rest = deeper(|| self.spaced(rest, Some(token), stock, known))?;
            set = self.add_prefixed(set, &labels, rest)?;
        }
        known.insert((tokens, after), set);
        Ok(set)
    }

    /// Gives the first token a capital, if the stock tokenizer for generation is in use.
    pub fn capitalised(&mut self, tokens: u32) -> Result<u32, Error> {
        if self.config.pipelines[DOWN]
            .tokenize
            .first()
            .is_none_or(|line| line[..] != [Part::Tokenizer(Stock::Capitals)])
        {
            return Ok(tokens);
        }
        self.with_capital(tokens)
    }

    fn with_capital(&mut self, tokens: u32) -> Result<u32, Error> {
        self.segments(tokens, |_| true)?.into_iter().try_fold(NOTHING, |set, (_, first, rest)| {
            let Some(first) = first else { return Ok(set) };
            let mut characters = self.text_of(first).chars();
            let text: String = characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect();
            let first = self.lexeme(Kind::Token, &text);
            self.add_prefixed(set, &[first], rest)
        })
    }

    /// The segments of running text.
    pub fn break_text(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let mut segments: Vec<String> = Vec::new();
        match self.config.break_text.first() {
            None => segments.extend(sentences(text).map(String::from)),
            Some(line) => {
                let (marker, labels) = (self.label("TEXTBREAK"), self.labels_for(text, line, UP));
                let input = self.graph.only(&labels);
                let mut node = self.through(line, UP, input)?.unwrap_or(NOTHING);
                if node == NOTHING {
                    node = input;
                }
                // The transducer should give one result. If it gives more, the first is taken.
                let labels = std::iter::from_fn(|| {
                    self.graph.arcs(node).first().filter(|arc| arc.1 != NOTHING).map(|arc| {
                        node = arc.1;
                        arc.0
                    })
                });
                segments.extend(
                    labels.collect::<Vec<Label>>().split(|&label| label == marker).map(|labels| self.spell(labels)),
                );
            }
        }
        let squeezed = segments.iter().map(|segment| segment.split_whitespace().collect::<Vec<_>>().join(" "));
        Ok(squeezed.filter(|segment| !segment.is_empty()).collect())
    }
}
