use super::{Rig, on_cells};

const HOME: &str = r#"page.home.rows = [
    ["{{ host }}", "{{ temperature }}°C"],
    ["CPU", { bar = "cpu" }, "{{ cpu }}%"],
    ["Disk", { bar = "100" }, "full"],
]"#;

#[test]
fn meters_line_up_and_nothing_moves_when_a_figure_grows() {
    let mut rig = Rig::new(on_cells(20, 4), HOME);
    rig.set("host", "pi").set("temperature", 48).set("cpu", 0).shows(
        "|pi              48°C|
         |CPU  __________   0%|
         |Disk ██████████ full|
         |                    |",
    );
    rig.set("cpu", 100).shows(
        "|pi              48°C|
         |CPU  ██████████ 100%|
         |Disk ██████████ full|
         |                    |",
    );
}

#[test]
fn rows_that_do_not_fit_take_their_turn_on_a_further_page() {
    let mut rig = Rig::new(on_cells(16, 2), HOME);
    rig.set("host", "pi").shows(
        "|pi          --°C|
         |CPU   --     --%|",
    );
    rig.after(5.0).shows(
        "|Disk        full|
         |████████████████|",
    );
}

#[test]
fn a_page_takes_over_while_its_condition_holds() {
    let hot = "page.hot = { when = 'temperature > 70', priority = 1, rows = ['Too hot'] }";
    let mut rig = Rig::new(on_cells(16, 1), &format!("page.home.rows = ['Fine']\n{hot}"));
    rig.set("temperature", 70).shows("|Fine            |");
    rig.set("temperature", 71).shows("|Too hot         |");
    rig.set("temperature", 60).shows("|Fine            |");
}

#[test]
fn a_graph_gets_one_value_in_each_interval() {
    let mut rig = Rig::new(on_cells(8, 1), "interval = 2\npage.home.rows = [{ graph = 'cpu' }]");
    for percent in [100, 0, 100, 100] {
        rig.set("cpu", percent).update();
        rig.after(1.0).set("cpu", 100 - percent).update();
        rig.after(1.0);
    }
    rig.set("cpu", 0).shows("|   █ ██ |");
}

#[test]
fn a_transliteration_gets_the_room_that_it_takes() {
    let mut rig = Rig::new(on_cells(16, 1), "page.home.rows = [['北京', { bar = '100' }]]");
    rig.shows("|BeiJing ████████|");
}

#[test]
fn a_part_may_have_any_alignment_of_a_region() {
    let file = r#"page.home.rows = [{ text = "a\t\t\tb", align = "columns" }]"#;
    Rig::new(on_cells(8, 1), file).shows("|a  b    |");
}

#[test]
fn a_long_value_scrolls_beside_its_label() {
    let mut rig =
        Rig::new(on_cells(16, 2), "page.home.rows = [['WiFi', 'Harbourside Fibre 2.4GHz']]");
    rig.shows(
        "|WiFi Harbourside|
         |                |",
    );
}

#[test]
fn a_bar_gets_its_room_back_after_a_long_value() {
    let mut rig = Rig::new(on_cells(16, 1), "page.home.rows = [[{ bar = '100' }, '{{ host }}']]");
    rig.set("host", "a long name").shows("|████ a long name|");
    rig.set("host", "pi").shows("|█████████████ pi|");
}

#[test]
fn what_does_not_fit_gives_way_with_one_remark() {
    let mut rig =
        Rig::new(on_cells(16, 2), "page.home.rows = [{ text = '1', font = 'big', rows = 3 }]");
    rig.update();
    rig.after(5.0).update();
    assert_eq!(rig.remarks.len(), 1, "{:?}", rig.remarks);
}

#[test]
fn a_long_name_scrolls_before_any_figure_is_cut() {
    let file = "page.a.rows = [['N41', 'Flughafen München Terminal 2', '+10', '1h 14m']]";
    let lines = Rig::new(on_cells(16, 2), file).picture().lines;
    assert!(
        lines[0].starts_with("N41  Flug")
            && lines.concat().contains("+10")
            && lines[1].contains("1h 14m"),
        "{lines:?}"
    );
}
