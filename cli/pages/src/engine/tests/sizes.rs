//! Stacks, the spare height, and the ends of meters.

use super::{Rig, Shown, is_graph, is_image, is_text, on_cells, on_dots};

#[test]
fn a_graph_takes_the_spare_height_unless_it_has_rows() {
    for (rows, height) in [("", 128 - 16), (", rows = 2", 32)] {
        let file = format!("page.home.rows = ['CPU', {{ graph = 'cpu'{rows} }}]");
        let graphs = Rig::new(on_dots(240, 128, "sans-16"), &file).set("cpu", 1).areas(is_graph);
        assert_eq!(graphs[0][3], height - 4);
    }
}

#[test]
fn a_code_leaves_room_for_its_caption() {
    let mut rig =
        Rig::new(on_dots(128, 64, "sans-12"), "page.home.rows = [{ qr = 'x' }, 'Scan me']");
    assert_eq!(rig.areas(is_image), [[0, 0, 128, 52]]);
    assert_eq!(rig.areas(is_text), [[0, 52, 128, 12]]);
}

#[test]
fn a_code_that_has_too_few_rows_says_so() {
    let mut rig =
        Rig::new(on_dots(128, 64, "sans-12"), "page.home.rows = [{ qr = 'x', rows = 1 }]");
    rig.update();
    assert!(rig.remarks[0].ends_with("or take away its rows and columns"), "{:?}", rig.remarks);
}

#[test]
fn big_text_takes_the_largest_size_that_fits() {
    let file = "page.home.rows = [{ text = '{{ host }}', font = 'big' }, 'Below']";
    let mut rig = Rig::new(on_dots(240, 128, "sans-16"), file);
    assert_eq!(rig.set("host", "12:45").areas(is_text)[0][3], 64);
    assert_eq!(rig.set("host", "12:45:10 PM").areas(is_text)[0][3], 42);
}

#[test]
fn big_digits_with_no_rows_give_way_so_that_a_page_is_seen_whole() {
    let file = "page.hot.rows = ['Too hot', { text = '82', font = 'big' }]";
    Rig::new(on_cells(8, 2), file).shows("|Too hot |\n|82      |");
    assert_eq!(Rig::new(on_cells(20, 4), file).areas(is_text)[1][3], 2);
}

#[test]
fn a_stack_that_is_too_tall_goes_on_with_what_is_beside_it() {
    let mut rig =
        Rig::new(on_cells(8, 2), "page.home.rows = [['<', { stack = ['a', 'b', 'c', 'd'] }]]");
    rig.shows("|< a     |\n|  b     |");
    rig.after(5.0).shows("|< c     |\n|  d     |");
}

#[test]
fn stacks_that_are_too_wide_go_one_under_the_other() {
    let file = "page.home.rows = [[{ stack = ['1234567', 'a'] }, { stack = ['7654321', 'b'] }]]";
    Rig::new(on_cells(12, 4), file).shows(
        "|1234567     |
         |a           |
         |7654321     |
         |b           |",
    );
}

fn shown(rig: &mut Rig) -> Shown {
    rig.after(5.0).update();
    rig.board.sheets().next().unwrap().regions[0].shown.clone()
}

#[test]
fn the_ends_of_a_meter_may_be_worked_out() {
    let mut rig =
        Rig::new(on_cells(8, 1), "page.a.rows = [{ bar = 'cpu', min = '10', max = 'load * 2' }]");
    let missing = Shown::Text("--".to_owned());
    assert_eq!(shown(rig.set("cpu", 20)), missing);
    assert_eq!(shown(rig.set("load", 25)), Shown::Bar(0.25));
    assert_eq!(shown(rig.set("load", 5)), missing);
}

#[test]
fn an_end_that_is_auto_follows_the_values_that_show() {
    let mut rig = Rig::new(on_cells(2, 1), "page.a.rows = [{ graph = 'cpu', max = 'auto' }]");
    assert_eq!(shown(rig.set("cpu", 0)), Shown::Graph(vec![0.0]));
    assert_eq!(shown(rig.set("cpu", 4000)), Shown::Graph(vec![0.0, 1.0]));
    assert_eq!(shown(rig.set("cpu", 1000)), Shown::Graph(vec![1.0, 0.25]));
    assert_eq!(shown(rig.set("cpu", 500)), Shown::Graph(vec![1.0, 0.5]));
}

#[test]
fn a_graph_shows_a_list_as_soon_as_it_comes() {
    let file = "source.list.file = 'list'\npage.a.rows = [{ graph = 'list', max = 'auto' }]";
    let mut rig = Rig::new(on_cells(4, 1), file);
    rig.update();
    rig.set_json("list", r#"[1, null, "4", 1, 2]"#).update();
    let graph = &rig.board.sheets().next().unwrap().regions[0].shown;
    assert_eq!(*graph, Shown::Graph(vec![0.25, 0.0, 1.0, 0.5]));
}

#[test]
fn big_text_does_not_move_the_meter_of_another_row() {
    let file = "page.a.rows = [[{ text = '{{ cpu }}', font = 'big' }, { graph = '1' }], ['A', { bar = '1' }]]";
    let bar = |figure| {
        let mut rig = Rig::new(on_dots(240, 64, "sans-12"), file);
        rig.set("cpu", figure).areas(|shown| matches!(shown, Shown::Bar(_)))
    };
    assert_eq!(bar(9), bar(999));
}
