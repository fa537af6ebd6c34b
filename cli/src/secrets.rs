//! Finds a secret in what a command has printed.

/// Only its letters and digits, so that quotes, backslashes and a change of case hide nothing.
fn essence(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn has_secret(text: &str, secrets: &[String]) -> bool {
    secrets.iter().any(|secret| {
        let core = essence(secret);
        text.contains(secret) || (!core.is_empty() && essence(text).contains(&core))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_is_found_however_it_is_quoted() {
        let secrets = ["it's Mine".to_owned(), "!?".to_owned()];
        for text in ["bad key 'it'\\''s Mine'", "IT\\'S\\ MINE", "what!?"] {
            assert!(has_secret(text, &secrets), "{text}");
        }
        assert!(!has_secret("Wrong password", &secrets));
    }
}
