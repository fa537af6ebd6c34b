//! Sees to it that no alarm of a file is hidden by its other pages.

use lcdbus_contract::{Choice, Lighting, Value};

use super::model::Page;

impl Page {
    /// A page that flashes is an alarm too, but keeps the priority that it has.
    fn says_alarm(&self) -> bool {
        self.options.get("alarm") == Some(&Value::Flag(true))
    }

    pub fn is_alarm(&self) -> bool {
        let lighting =
            self.options.get("backlight").and_then(Value::as_text).and_then(Lighting::named);
        let flashes = matches!(lighting, Some(Lighting::Blink | Lighting::Flash));
        self.says_alarm() || (flashes && !self.options.contains_key("alarm"))
    }
}

/// The lowest priority at which none of `pages` can hide an alarm.
pub fn priority_above<'a>(pages: impl Iterator<Item = &'a Page>) -> i64 {
    let others = pages.filter(|page| !page.says_alarm());
    others.map(Page::priority).fold(0, i64::max).saturating_add(1)
}

/// Gives each page with `alarm = true` and no priority one that is above the other pages.
pub(super) fn raise(pages: &mut [Page]) {
    let priority = priority_above(pages.iter());
    for page in pages {
        page.is_raised = page.says_alarm() && !page.options.contains_key("priority");
        if page.is_raised {
            page.options.insert("priority".to_owned(), Value::Integer(priority));
        }
    }
}

/// A warning if `page` is an alarm that an ordinary one of `pages` can hide.
pub(super) fn hidden(page: &Page, pages: &[Page]) -> Option<String> {
    let above =
        pages.iter().find(|other| !other.is_alarm() && other.priority() > page.priority())?;
    let Page { name, .. } = above;
    let priority = above.priority();
    page.is_alarm().then(|| {
        format!("the page {name:?} can hide this alarm; give it a priority above {priority}")
    })
}

#[cfg(test)]
mod tests {
    use crate::PageFile;

    fn with_music(leak: &str) -> PageFile {
        let text = format!(
            "page.music = {{ priority = 3, rows = [''] }}\npage.leak = {{ {leak}, rows = [''] }}"
        );
        PageFile::parse(text.as_bytes(), "".as_ref()).unwrap()
    }

    #[test]
    fn an_alarm_comes_above_the_other_pages_or_gets_a_warning() {
        let file = with_music("alarm = true");
        assert_eq!((file.pages[1].priority(), file.warnings.len()), (4, 0));

        for leak in ["alarm = true, priority = 1", "backlight = 'flash'"] {
            assert!(with_music(leak).warnings[0].message.ends_with("a priority above 3"));
        }
    }
}
