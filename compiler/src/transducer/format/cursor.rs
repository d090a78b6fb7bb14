//! Reads a binary file from front to back. An error is a clause that says what is wrong.

use ambigram_engine::normal_form::normal_form;

pub struct Cursor<'b> {
    pub rest: &'b [u8],
}

impl<'b> Cursor<'b> {
    pub fn take(&mut self, count: usize) -> Result<&'b [u8], String> {
        self.rest.split_off(..count).ok_or_else(|| "it ends too soon".into())
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], String> {
        Ok(self.take(N)?.try_into().expect("that many were taken"))
    }

    pub fn byte(&mut self) -> Result<u8, String> {
        Ok(self.take(1)?[0])
    }

    /// The bytes before the next `end`, which is passed over.
    pub fn until(&mut self, end: u8) -> Result<&'b [u8], String> {
        let length = self.rest.iter().take_while(|&&byte| byte != end).count();
        Ok(&self.take(length + 1)?[..length])
    }
}

/// A symbol's name, which is in UTF-8 or else in Latin-1.
pub fn symbol_name(bytes: &[u8]) -> String {
    let name = String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
    // A no-break space may be a symbol beside the plain one.
    if name.chars().nth(1).is_some() { normal_form(&name).into_owned() } else { name }
}
