use super::{Change, Rig, is_image, is_text, on_cells, on_dots};

const ROW: &str = r#"page.home.rows = [[
    { icon = "mdi:thermometer", text = "{{ cpu }}°" }, { icon = "{{ host }}", text = "{{ load }}" },
]]"#;

#[test]
fn on_cells_an_icon_is_a_symbol_or_is_left_out() {
    let mut rig = Rig::new(on_cells(12, 1), ROW);
    rig.set("cpu", 48).set("load", 7).set("host", "bell").shows("|🌡48°      🔔7|");
    rig.set("host", "robot-vacuum").shows("|🌡48°       7|");
    assert_eq!(rig.remarks, [""; 0]);
}

#[test]
fn an_icon_stays_next_to_its_figure() {
    let mut rig = Rig::new(on_dots(128, 16, "sans-12"), ROW);
    for load in [7, 100_000] {
        rig.set("cpu", 48).set("load", load).set("host", "bell");
        let (icons, texts) = (rig.areas(is_image), rig.areas(is_text));
        for (icon, text) in icons.iter().zip(&texts) {
            assert_eq!((icon[2], icon[3], text[0] - icon[0]), (12, 12, 14));
        }
        // The second text has just its own width, at the right edge.
        assert_eq!(
            (texts[1][0] + texts[1][2], texts[1][2]),
            (128, 6 * load.to_string().len() as u32)
        );
    }
}

#[test]
fn an_icon_that_has_not_changed_costs_no_call() {
    let mut rig = Rig::new(on_dots(128, 16, "sans-12"), ROW);
    rig.set("cpu", 48).set("load", 7).set("host", "bell").update();
    assert!(matches!(rig.set("cpu", 49).after(5.0).update()[..], [Change::SetTexts(_)]));
    assert!(matches!(rig.set("host", "fan").after(5.0).update()[..], [Change::Set(..)]));
}

#[test]
fn an_unknown_name_from_a_source_is_logged_once() {
    let mut rig = Rig::new(on_cells(12, 1), ROW);
    for name in ["belll", "bell", "belll"] {
        rig.set("cpu", 48).set("load", 7).set("host", name).after(5.0).update();
    }
    rig.shows("|🌡48°       7|");
    assert!(matches!(&rig.remarks[..], [only] if only.contains("the nearest is \"bell\"")));
}

#[test]
fn an_icon_gives_way_before_an_address_scrolls() {
    let mut rig =
        Rig::new(on_cells(15, 1), "page.home.rows = [{ icon = 'lan', text = '{{ host }}' }]");
    rig.set("host", "192.168.178.123").shows("|192.168.178.123|");
}
