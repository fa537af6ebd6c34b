//! No user can touch what is another's, or use up another's allowance.

use lcdbus_content::base::{Caller, ErrorKind, Result, Time, UNKNOWN_USER};
use lcdbus_content::scene::Glass;
use lcdbus_content::scene::{Content, Scene};
use lcdbus_testkit::stage::{Stage, options, user};
use lcdbus_testkit::wirings::AGM2004;

fn reason<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind)
}

#[test]
fn another_users_things_cannot_be_changed() {
    let mut stage = Stage::on(AGM2004);
    stage.put("mine", [0, 0, 5, 1], "", "mine");
    stage.scene.define_page(&user(1000), "page", &options("")).unwrap();

    for other in [1001, 0, UNKNOWN_USER] {
        stage.caller = user(other);
        let refusals = [
            reason(stage.set("mine", Content::text("x"))),
            reason(stage.define("mine", [0, 0, 1, 1], "")),
            reason(stage.define("line0", [0, 0, 1, 1], "")),
            reason(stage.scene.remove_region(&user(other), "screen")),
            reason(stage.scene.define_page(&user(other), "page", &options("priority=9"))),
            reason(stage.scene.define_page(&user(other), "main", &options(""))),
            reason(stage.scene.remove_page(&user(other), "main")),
        ];
        assert_eq!(refusals, [Some(ErrorKind::AccessDenied); 7]);
    }

    for other in [1001, UNKNOWN_USER].map(user) {
        assert_eq!(
            reason(stage.scene.remove_region(&other, "mine")),
            Some(ErrorKind::AccessDenied)
        );
        assert_eq!(reason(stage.scene.remove_page(&other, "page")), Some(ErrorKind::AccessDenied));
    }

    let id = stage.scene.show_message(&user(1000), "alert", 0, &options(""), Time::ZERO).unwrap();
    assert_eq!(
        [1001, 0].map(|other| reason(stage.scene.close_message(&user(other), id, Time::ZERO))),
        [Some(ErrorKind::AccessDenied), None]
    );
    assert_eq!(stage.first_line(), "mine");
}

#[test]
fn clear_spares_other_users_unless_root_calls_it() {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("a", [0, 0, 1, 1], "", "a").text("line1", "shared").caller = user(1001);
    stage.put("b", [1, 0, 1, 1], "", "b").scene.clear(&user(1001), Time::ZERO);
    assert_eq!(stage.lines(), ["a       ", "        "]);
    stage.scene.clear(&user(0), Time::ZERO);
    assert_eq!(stage.first_line(), "");
}

#[test]
fn clear_returns_a_configured_region_to_its_text() {
    let label = "region.label = { column = 0, row = 0, columns = 5, rows = 1, text = 'Temp:' }";
    for caller in [1000, 0].map(user) {
        let mut stage = Stage::with(AGM2004, label);
        stage.text("label", "other").text("line1", "gone").scene.clear(&caller, Time::ZERO);
        assert_eq!(stage.lines().concat().trim_end(), "Temp:");
        let mut restarted = Stage::with(AGM2004, label);
        restarted.scene.restore(&stage.scene.save(Time::ZERO, Glass::IsCleared), Time::ZERO);
        assert_eq!(restarted.first_line(), "Temp:");
    }
}

#[test]
fn root_removes_what_another_user_left_and_frees_the_allowance() {
    let mut stage = Stage::on(AGM2004);
    for _ in 0..300 {
        stage.scene.define_page(&user(1000), "page", &options("")).unwrap();
        stage.put("left", [0, 0, 5, 1], "", "left");
        stage.scene.remove_region(&user(0), "left").unwrap();
        stage.scene.remove_page(&user(0), "page").unwrap();
    }
    assert_eq!((stage.first_line().as_str(), stage.scene.pages.iter().count()), ("", 1));
}

#[test]
fn several_texts_are_set_all_or_none() {
    let mut stage = Stage::on(AGM2004);
    let texts = vec![("line0", Content::text("a").unwrap()), ("nowhere", None)];
    assert_eq!(
        reason(stage.scene.set(&user(1), texts, Time::ZERO)),
        Some(ErrorKind::UnknownRegion)
    );
    assert_eq!(stage.first_line(), "");
}

#[test]
fn each_user_has_an_allowance_of_their_own() {
    type Add = fn(&mut Scene, u32, u32) -> Result;
    let kinds: [(u32, Add); 4] = [
        (256, |scene, who, n| {
            scene.define_region(
                &user(who),
                &format!("{who}.{n}"),
                [0, 0, 1, 1],
                &options("bound=true"),
                Time::ZERO,
            )
        }),
        (256, |scene, who, n| {
            scene.define_glyph(
                &user(who),
                &char::from_u32(0xe000 + n).unwrap().to_string(),
                5,
                &[1],
            )
        }),
        (32, |scene, who, n| scene.define_page(&user(who), &format!("{who}.{n}"), &options(""))),
        (32, |scene, who, _| {
            scene.show_message(&user(who), "m", 0, &options(""), Time::ZERO).map(drop)
        }),
    ];

    let mut scene = Stage::on(AGM2004).scene;
    for (most, add) in kinds {
        for n in 0..most {
            add(&mut scene, 1, n).unwrap();
        }
        assert_eq!(
            [1, 2].map(|who| reason(add(&mut scene, who, most))),
            [Some(ErrorKind::LimitsExceeded), None]
        );
    }

    scene.disconnect(&user(1).connection, Time::ZERO);
    assert_eq!(reason(kinds[0].1(&mut scene, 1, 256)), None);
}

#[test]
fn a_configured_region_is_shared_or_reserved() {
    let regions = "region.clock = { column = 15, row = 0, columns = 5, rows = 1, align = 'right', text = '--' }\n\
        region.mine = { column = 0, row = 0, columns = 5, rows = 1, owner = 'root' }";
    let mut stage = Stage::with(AGM2004, regions);
    assert_eq!(stage.first_line(), "                  --");
    assert_eq!(
        reason(stage.text("clock", "9:00").set("mine", Content::text("x"))),
        Some(ErrorKind::AccessDenied)
    );
    stage.caller = user(0);
    assert_eq!(stage.text("mine", "root").first_line(), "root            9:00");
}

#[test]
fn an_exclusive_page_takes_no_name_that_is_in_use() {
    let mut stage = Stage::on("hd44780-8x2");
    let first = user(1000);
    let second = Caller { connection: ":1.2".to_owned(), ..user(1000) };
    let mut define = |caller: &Caller, name: &str, words: &str| {
        stage.scene.define_page(caller, name, &options(words)).map_err(|error| error.kind)
    };

    let both = "bound=true exclusive=true";
    assert_eq!(define(&first, "home", both), Ok(()));
    assert_eq!(define(&first, "home", both), Ok(()));
    assert_eq!(define(&first, "loose", ""), Ok(()));
    for (caller, name) in [(&second, "home"), (&first, "loose"), (&first, "main")] {
        assert_eq!(define(caller, name, both), Err(ErrorKind::AccessDenied), "{name}");
    }
    assert_eq!(define(&second, "loose", "exclusive=false"), Ok(()));
    assert_eq!(define(&second, "new", "exclusive=1"), Err(ErrorKind::InvalidArgs));

    stage.scene.disconnect(&second.connection, stage.now);
    let home = stage.scene.pages.iter().find(|page| page.name == "home").unwrap();
    assert_eq!(home.connection, Some(first.connection));
    assert!(!home.options().contains_key("exclusive"));
    assert!(stage.scene.declare_page("filed", &options("exclusive=true")).is_err());
}
