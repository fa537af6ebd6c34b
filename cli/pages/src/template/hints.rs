//! Names the cause of a syntax error, where it is a mistake that people often make.

use anyhow::anyhow;

use super::fault::explained;

const INVISIBLE: [char; 4] = ['\u{200b}', '\u{2060}', '\u{feff}', '\u{ad}'];
const CURLY_QUOTES: [char; 7] = ['“', '”', '„', '‘', '’', '´', '`'];
const BLOCKS: [&str; 4] = ["for", "if", "with", "filter"];

/// What other languages write, and the remedy for each.
const FOREIGN: [(&str, &str); 9] = [
    ("&&", "write and in place of &&"),
    ("||", "write or in place of ||"),
    ("===", "write == in place of ==="),
    ("=>", "write >= in place of =>"),
    ("=<", "write <= in place of =<"),
    ("<>", "write != in place of <>"),
    ("?", "in place of a ? b : c, write b if a else c"),
    ("$", "leave the $ out"),
    ("(/", "a path needs quotes, as in disk('/srv')"),
];

/// The code with what stands between straight quotes left out.
fn without_texts(code: &str) -> String {
    let mut kept = String::new();
    let mut open_quote = None;
    for character in code.chars() {
        match open_quote {
            Some(quote) if character == quote => open_quote = None,
            Some(_) => continue,
            None if ['"', '\''].contains(&character) => open_quote = Some(character),
            None => {}
        }
        kept.push(character);
    }
    kept
}

/// What stands in each pair of `open` and `close`, or after an `open` that is never closed.
fn pieces(template: &str, open: &str, close: &str) -> Vec<String> {
    let inside = |rest: &str| {
        let code = without_texts(rest);
        let code = code.split(close).next().unwrap_or_default();
        code.trim_matches(['-', '+', ' ']).to_owned()
    };
    template.split(open).skip(1).map(inside).collect()
}

fn has_percentage(code: &str) -> bool {
    code.match_indices('%').any(|(at, _)| {
        let after = code[at + 1..].trim_start();
        let is_end = after.is_empty() || after.starts_with([')', ',', '|']);
        let is_followed_by_word =
            ["and ", "or ", "if ", "else "].iter().any(|word| after.starts_with(word));
        !code[..at].trim_end().is_empty() && (is_end || is_followed_by_word)
    })
}

fn is_between_digits(code: &str, sign: u8) -> bool {
    let is_there =
        |three: &[u8]| three[0].is_ascii_digit() && three[1] == sign && three[2].is_ascii_digit();
    code.as_bytes().windows(3).any(is_there)
}

/// Whether it has a lone `=` outside all brackets.
fn has_assignment(code: &str) -> bool {
    let comparisons_removed =
        ["==", "!=", "<=", ">="].iter().fold(code.to_owned(), |code, sign| code.replace(sign, ""));
    let mut depth = 0;
    for character in comparisons_removed.chars() {
        match character {
            '(' => depth += 1,
            ')' => depth -= 1,
            '=' if depth == 0 => return true,
            _ => {}
        }
    }
    false
}

fn hint_for_code(code: &str) -> Option<&'static str> {
    let is_invisible = |c: char| (c.is_whitespace() && !c.is_ascii()) || INVISIBLE.contains(&c);
    let is_statement = |keyword| code.split_whitespace().next() == Some(keyword);
    let is_else_if = is_statement("else") && code.split_whitespace().nth(1) == Some("if");

    if code.contains(CURLY_QUOTES) {
        Some("use straight quotes, not typographic ones")
    } else if code.contains(is_invisible) {
        Some("it has a no-break space or an invisible character; type it again")
    } else if let Some((_, remedy)) = FOREIGN.iter().find(|(signs, _)| code.contains(signs)) {
        Some(remedy)
    } else if is_else_if || is_statement("elseif") || is_statement("elsif") {
        Some("write elif in place of else if")
    } else if code.replace("!=", "").contains('!') {
        Some("write not in place of !")
    } else if code
        .split_whitespace()
        .any(|word| ["AND", "OR", "NOT", "And", "Or", "Not"].contains(&word))
    {
        Some("write and, or and not in small letters")
    } else if has_percentage(code) {
        Some(
            "a percentage is a plain number here; leave the % out, or in a text put it after the }}",
        )
    } else if is_between_digits(code, b':') && !code.contains(['[', '{']) {
        Some("a time needs quotes, as in '22:00'")
    } else if is_between_digits(code, b',') && !code.contains(['(', '[']) {
        Some("write a decimal with a point, as in 0.5")
    } else if has_assignment(code) && !is_statement("set") && !is_statement("with") {
        Some("to compare two values, write == in place of =")
    } else {
        None
    }
}

fn unclosed_block(statements: &[String]) -> Option<String> {
    let count = |keyword: &str| {
        statements.iter().filter(|code| code.split_whitespace().next() == Some(keyword)).count()
    };
    let block = BLOCKS.into_iter().find(|block| count(block) > count(&format!("end{block}")))?;
    Some(format!("{{% {block} %}} is never closed; add {{% end{block} %}}"))
}

fn with_hint(error: &minijinja::Error, hint: Option<String>) -> anyhow::Error {
    match hint {
        Some(hint) => anyhow!(hint),
        None => anyhow!("{}; check its brackets and quotes", explained(error)),
    }
}

pub(super) fn of_expression(expression: &str, error: &minijinja::Error) -> anyhow::Error {
    let code = without_texts(expression);
    if code.contains("{{") {
        return anyhow!("this is an expression; leave the {{{{ and }}}} out");
    }
    with_hint(error, hint_for_code(&code).map(str::to_owned))
}

pub(super) fn of_template(template: &str, error: &minijinja::Error) -> anyhow::Error {
    let statements = pieces(template, "{%", "%}");
    let expressions = pieces(template, "{{", "}");

    let in_code = statements.iter().chain(&expressions).find_map(|code| hint_for_code(code));
    with_hint(error, in_code.map(str::to_owned).or_else(|| unclosed_block(&statements)))
}
