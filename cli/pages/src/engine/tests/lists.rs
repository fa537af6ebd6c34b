//! `each`, `when` and `title`.

use super::{Change, Rig, Shown, is_graph, on_cells, on_dots};

const LIST: &str = r#"source.list.file = "list"
    [page.home]
    title = ["List", "{{ list | length }}"]
    rows = [{ each = "list", stack = [["{{ item.name }}", "{{ item.size }}", "{{ item.state }}"]] }]"#;

fn entries(names: &str) -> String {
    let entry =
        |name: &str| format!(r#"{{"name": "{name}", "size": {}, "state": "up"}}"#, 5 * name.len());
    format!("[{}]", names.split_whitespace().map(entry).collect::<Vec<_>>().join(","))
}

#[test]
fn a_list_has_columns_and_goes_on_under_its_title() {
    let mut rig = Rig::new(on_cells(16, 4), LIST);
    rig.set_json("list", &entries("a bbb cc d")).shows(
        "|List           4|
         |a           5 up|
         |bbb        15 up|
         |                |",
    );
    rig.after(5.0).shows(
        "|List           4|
         |cc         10 up|
         |d           5 up|
         |                |",
    );
}

#[test]
fn a_title_is_left_out_where_it_would_take_half_of_the_rows() {
    Rig::new(on_cells(16, 2), LIST).set_json("list", &entries("a")).shows(
        "|a           5 up|
         |                |",
    );
}

#[test]
fn a_list_grows_and_shrinks_with_no_flash() {
    for geometry in [on_cells(20, 4), on_dots(128, 64, "sans-12")] {
        let mut rig = Rig::new(geometry, LIST);
        rig.set_json("list", &entries("b c")).update();
        assert_eq!(rig.after(1.0).update(), []);

        // The rows that stay are neither defined again nor removed, and all texts change at once.
        let grown = rig.set_json("list", &entries("a b c")).update();
        let (texts, others) = grown.split_last().unwrap();
        let is_new_row = |change: &Change| match change {
            Change::DefineRegion(name, _) | Change::RemoveRegion(name) => {
                name.starts_with("home.4.")
            }
            _ => false,
        };
        assert!(matches!(texts, Change::SetTexts(_)) && others.iter().all(is_new_row), "{grown:?}");

        let shrunk = rig.set_json("list", &entries("a c")).update();
        let (texts, others) = shrunk.split_first().unwrap();
        assert!(
            matches!(texts, Change::SetTexts(_)) && others.iter().all(is_new_row),
            "{shrunk:?}"
        );
    }
}

#[test]
fn a_new_further_page_does_not_end_the_turn_of_the_page_on_view() {
    let mut rig = Rig::new(on_cells(8, 1), &format!("{LIST}\n[page.last]\nrows = ['last']"));
    rig.set_json("list", &entries("a")).picture();
    rig.after(5.0).shows("|last    |");
    rig.set_json("list", &entries("a b")).after(1.0).shows("|last    |");

    let names = |rig: &Rig| -> Vec<String> {
        rig.display.scene.pages.iter().map(|page| page.name.clone()).collect()
    };
    rig.after(4.0).update();
    assert_eq!(names(&rig), ["main", "home", "home-2", "last"]);
}

#[test]
fn a_long_list_is_cut_with_one_remark() {
    let mut rig =
        Rig::new(on_cells(20, 4), "page.home.rows = [{ each = 'range(70)', text = '{{ item }}' }]");
    rig.update();
    rig.after(5.0).update();
    assert_eq!(rig.board.sheets().map(|sheet| sheet.regions.len()).sum::<usize>(), 64);
    assert_eq!(
        rig.remarks,
        ["line 1 of the pages: a list shows its first 64 entries, and this one has more"]
    );
}

#[test]
fn lists_in_lists_stay_within_the_limits_of_a_page_and_of_the_display() {
    let innermost = "{ each = 'range(cpu)', text = '{{ item }}' }";
    let file = format!(
        "page.a.rows = [{{ each = 'range(64)', stack = [{{ each = 'range(64)', stack = [{innermost}] }}] }}]
         page.b.rows = [{{ each = 'range(64 - cpu)', stack = [['1', '2', '3', '4', '5', '6']] }}]"
    );
    let mut rig = Rig::new(on_dots(240, 128, "6x8"), &file);
    for count in [64, 0, 30, 64] {
        rig.set("cpu", count).after(5.0).update();
    }
    assert!(rig.remarks.iter().any(|remark| remark.contains("512 parts")), "{:?}", rig.remarks);
}

#[test]
fn a_row_with_nothing_left_takes_no_room_and_such_a_page_no_turn() {
    let file = r#"page.a.rows = [[{ when = "cpu > 1", text = "one" }, { when = "cpu > 2", text = "two" }], { when = "cpu", text = "any" }]
        page.b = { priority = -1, rows = ["other"] }"#;
    let mut rig = Rig::new(on_cells(8, 2), file);
    rig.set("cpu", 3).shows("|one  two|\n|any     |");
    rig.set("cpu", 1).shows("|any     |\n|        |");
    rig.set("cpu", 0).shows("|other   |\n|        |");
}

#[test]
fn a_dismissed_alarm_comes_back_with_a_new_entry_of_its_list() {
    let file = "page.a.rows = ['fine']\npage.b = { alarm = true, rows = [{ each = 'range(cpu)', text = 'bad' }] }";
    let mut rig = Rig::new(on_cells(8, 1), file);
    rig.set("cpu", 1).shows("|bad     |");
    rig.board.dismiss("b");
    rig.shows("|fine    |");
    rig.set("cpu", 0).update();
    rig.set("cpu", 1).shows("|bad     |");
    rig.board.dismiss("b");
    rig.shows("|fine    |");
    rig.set("cpu", 2).shows("|bad     |");
}

#[test]
fn a_graph_stays_with_its_entry() {
    let file = "source.list.file = 'list'\npage.a.rows = [{ each = 'list', graph = 'item.size', max = 10 }]";
    let mut rig = Rig::new(on_cells(8, 2), file);
    rig.set_json("list", &entries("bb")).update();
    rig.set_json("list", &entries("a bb")).after(5.0).areas(is_graph);

    let regions = rig.board.sheets().flat_map(|sheet| &sheet.regions);
    let graphs: Vec<Shown> = regions.map(|region| region.shown.clone()).collect();
    assert_eq!(graphs, [Shown::Graph(vec![0.5]), Shown::Graph(vec![1.0, 1.0])]);
}

#[test]
fn columns_line_up_whatever_their_entries_are() {
    let list = "[['100', 'Ost', '2m', 'bell'], ['S8', 'Flughafen Terminal 1', '13m', '']]";
    let row =
        "[{ icon = '{{ item[3] }}', text = '{{ item[0] }}' }, '{{ item[1] }}', '{{ item[2] }}']";
    Rig::new(on_cells(20, 2), &format!("page.a.rows = [{{ each = \"{list}\", stack = [{row}] }}]"))
        .shows(
            "|🔔 100 Ost         2m|
         |  S8  Flughafen  13m|",
        );
}

#[test]
fn a_missing_list_does_not_look_like_an_empty_one() {
    let alarm = "page.b = { alarm = true, rows = [{ each = 'list', text = 'bad' }] }";
    let mut rig = Rig::new(on_cells(8, 1), &format!("{alarm}\n{LIST}"));
    rig.shows("|--      |");
    rig.set_json("list", "[]").shows("|        |");
}

#[test]
fn lines_has_the_text_of_each_row_under_a_title() {
    let mut rig = Rig::new(on_dots(128, 64, "sans-12"), LIST);
    let lines = rig.set_json("list", &entries("a b c d")).picture().lines;
    let starts: Vec<&str> = lines.iter().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(starts, ["List", "a", "b", "c", "d"]);
}
