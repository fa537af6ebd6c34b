use super::{Change, Rig, Shown, on_cells, on_dots};

const TWO_PAGES: &str = r#"
    page.front.rows = ["{{ host }}", ["{{ cpu }}", { bar = "cpu" }]]
    page.back.rows = ["{{ load }}"]"#;

#[test]
fn only_what_has_changed_on_the_page_on_view_is_sent() {
    let mut rig = Rig::new(on_cells(16, 2), TWO_PAGES);
    rig.set("host", "pi").set("cpu", 0).set("load", 1).update();
    assert_eq!(rig.after(1.0).set("load", 2).update(), []);

    let texts = [("front.1.1", "nas"), ("front.2.1", "50")];
    let texts = texts.map(|(region, text)| (region.to_owned(), text.to_owned()));
    let bar = Change::Set("front.2.2".to_owned(), Shown::Bar(0.5));
    assert_eq!(
        rig.set("host", "nas").set("cpu", 50).update(),
        [Change::SetTexts(texts.into()), bar]
    );
}

#[test]
fn after_a_doubt_everything_is_sent_again() {
    let mut rig = Rig::new(on_cells(16, 2), TWO_PAGES);
    let first = rig.update();
    rig.sent.doubt();
    assert_eq!(rig.update(), first);
}

#[test]
fn another_file_replaces_the_old_pages_and_keeps_its_own_order() {
    let mut rig = Rig::new(on_cells(16, 2), TWO_PAGES);
    rig.update();

    rig.board = Rig::new(on_cells(16, 2), "page.new.rows = ['a']\npage.back.rows = ['b']").board;
    rig.update();
    let pages: Vec<&str> = rig.display.scene.pages.iter().map(|page| page.name.as_str()).collect();
    assert_eq!(pages, ["main", "new", "back"]);
    assert!(!rig.display.scene.regions.iter().any(|(name, _)| name.starts_with("front")));
}

#[test]
fn a_part_with_a_time_to_live_stays_while_its_value_does() {
    let mut rig =
        Rig::new(on_cells(8, 1), "page.home.rows = [{ text = '{{ host }}', ttl-ms = 3000 }]");
    rig.set("host", "pi");
    for _ in 0..10 {
        rig.after(1.0).shows("|pi      |");
    }
}

#[test]
fn what_the_display_has_lost_is_sent_again() {
    let mut rig = Rig::new(on_cells(8, 1), "page.home.rows = ['a']");
    let first = rig.update();

    rig.sent.compare(&["home"], &[("home.1.1", true)].into());
    assert_eq!(rig.update(), []);
    rig.sent.compare(&["home"], &[("home.1.1", false)].into());
    assert_eq!(rig.update(), first[2..]);
    rig.sent.compare(&[], &[].into());
    assert_eq!(rig.update(), first);
}

#[test]
fn a_further_page_does_not_take_the_name_of_another_in_the_file() {
    let mut rig = Rig::new(on_cells(8, 1), "page.home.rows = ['a', 'b']\npage.home-2.rows = ['c']");
    for row in ["|a       |", "|b       |", "|c       |"] {
        rig.shows(row);
        rig.after(5.0);
    }
}

#[test]
fn a_code_with_a_missing_value_in_it_is_not_drawn() {
    let mut rig =
        Rig::new(on_dots(128, 64, "6x8"), "page.home.rows = [{ qr = 'http://{{ host }}/' }]");
    let missing = Change::SetTexts(vec![("home.1.1".to_owned(), "--".to_owned())]);
    assert_eq!(rig.update().last(), Some(&missing));
    assert!(matches!(rig.set("host", "pi").update()[..], [Change::Set(_, Shown::Image(_))]));
}
