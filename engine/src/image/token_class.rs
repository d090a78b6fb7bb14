//! Open classes of tokens that a lexicon can give entries to without listing their members.

use bincode::{Decode, Encode};

/// No token is in two classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Encode, Decode)]
pub enum TokenClass {
    Integer,
    /// A number with a decimal point or comma, or with an exponent.
    Real,
    Url,
    Email,
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-', '−']).unwrap_or(text)
}

fn is_host(text: &str) -> bool {
    let is_label = |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    text.contains('.') && text.split('.').all(is_label)
}

impl TokenClass {
    pub fn name(self) -> &'static str {
        ["integers", "real numbers", "URLs", "e-mail addresses"][self as usize]
    }

    pub fn of(token: &str) -> Option<TokenClass> {
        let (mantissa, exponent) = unsigned(token).split_once(['e', 'E']).unwrap_or((unsigned(token), "0"));
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
        let is_scheme = |scheme: &str| !scheme.is_empty() && scheme.bytes().all(|byte| byte.is_ascii_alphabetic());
        let is_mailbox =
            |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "._%+-".contains(c));
        if is_digits(unsigned(token)) {
            Some(TokenClass::Integer)
        } else if is_digits(whole) && is_digits(fraction) && is_digits(unsigned(exponent)) {
            Some(TokenClass::Real)
        } else if token.contains(char::is_whitespace) {
            None
        } else if token.split_once("://").is_some_and(|(scheme, rest)| is_scheme(scheme) && !rest.is_empty())
            || token.strip_prefix("www.").and_then(|rest| rest.split(['/', '?', '#', ':']).next()).is_some_and(is_host)
        {
            Some(TokenClass::Url)
        } else {
            token.split_once('@').filter(|(name, host)| is_mailbox(name) && is_host(host)).map(|_| TokenClass::Email)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::TokenClass::{self, *};

    #[test]
    fn tells_the_classes_apart() {
        let classes = [
            (Some(Integer), &["7", "-12", "007"][..]),
            (Some(Real), &["3.14", "2,5", "-0.5", "6e23", "1.5E-3"]),
            (Some(Url), &["https://example.org/a?b=c", "www.example.org/x"]),
            (Some(Email), &["first.last@mail.example.org"]),
            (None, &["", "-", "1.", "1.2.3", "e5", "3rd", "http://", "www.", "a@b", "@example.org", "owl"]),
        ];
        for (class, tokens) in classes {
            tokens.iter().for_each(|token| assert_eq!(TokenClass::of(token), class, "{token}"));
        }
    }
}
