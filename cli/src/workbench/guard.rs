//! Keeps out the pages of other sites, which a browser lets send requests to loopback.

use super::http::{Head, Response, Status};

/// Any port will do, so that a tunnel works. It is the name that a rebound domain cannot fake.
fn is_loopback(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|own| own.eq_ignore_ascii_case(name))
}

pub fn admit(head: &Head) -> Result<(), Response> {
    let Some(host) = head.header("Host")?.filter(|host| is_loopback(host)) else {
        return Err(Status::Forbidden.because("the Host must be 127.0.0.1 or localhost"));
    };
    let is_foreign = head.header("Origin")?.is_some_and(|origin| origin.strip_prefix("http://") != Some(host));
    // A link from elsewhere may lead to the page, but nothing else may be fetched from there.
    let is_fetched = head.header("Sec-Fetch-Site")?.is_some_and(|site| !matches!(site, "same-origin" | "none"));
    if is_foreign || is_fetched && head.path != "/" {
        return Err(Status::Forbidden.because("the request comes from another origin"));
    }
    // Another site cannot send this type without asking first, and it is never told yes.
    let media_type = head.header("Content-Type")?.and_then(|own| own.split(';').next());
    if head.method == "POST" && !media_type.is_some_and(|own| own.trim().eq_ignore_ascii_case("application/json")) {
        return Err(Status::WrongType.because("the Content-Type must be application/json"));
    }
    Ok(())
}
