use lcdbus_content::base::{Caller, UNKNOWN_USER};

use super::*;

const FIRST: &str = ":1.1";
const SECOND: &str = ":1.2";

fn call_of_size(connection: &str, member: &str, bytes: usize) -> Call {
    let builder = Message::method_call("/", member).sender(connection);
    let message = builder.build(&"x".repeat(bytes)).unwrap();
    let caller = Caller { user: UNKNOWN_USER, connection: connection.to_owned() };
    Call::new(message, caller, true)
}

fn call(connection: &str, member: &str) -> Call {
    call_of_size(connection, member, 0)
}

fn member(message: &Message) -> String {
    message.header().member().unwrap().to_string()
}

fn members(calls: &[Call]) -> Vec<String> {
    calls.iter().map(|call| member(&call.message)).collect()
}

fn queue_of(calls: impl IntoIterator<Item = Call>) -> Queue {
    let mut queue = Queue::default();
    for call in calls {
        let refused = queue.add(call);
        assert!(refused.is_empty());
    }
    queue
}

fn answer(queue: &mut Queue, call: &Message) {
    let reply = Message::method_return(&call.header()).build(&()).unwrap();
    queue.finish(&reply.header());
}

/// Starts and answers each call, and gives their members in that order.
fn run_all(queue: &mut Queue) -> Vec<String> {
    let mut order = Vec::new();
    while queue.can_start() {
        let message = queue.start_next().unwrap();
        order.push(member(&message));
        answer(queue, &message);
    }
    order
}

#[test]
fn connections_take_turns() {
    let mut queue = queue_of([
        call(FIRST, "SetText"),
        call(FIRST, "SetBar"),
        call(FIRST, "SetGraph"),
        call(SECOND, "ShowPage"),
        call(SECOND, "TurnPage"),
    ]);

    assert_eq!(run_all(&mut queue), ["SetText", "ShowPage", "SetBar", "TurnPage", "SetGraph"]);
}

#[test]
fn the_calls_of_one_connection_keep_their_order() {
    let sent = ["ListPages", "SetText", "Flush", "Screenshot", "Clear"];
    let mut queue = queue_of(sent.map(|member| call(FIRST, member)));

    assert_eq!(run_all(&mut queue), sent);
    assert!(queue.is_empty());
}

#[test]
fn the_next_call_waits_for_the_reply_to_the_running_one() {
    let mut queue = queue_of([call(FIRST, "SetText"), call(SECOND, "Clear")]);
    let running = queue.start_next().unwrap();
    assert!(!queue.can_start());

    answer(&mut queue, &call(FIRST, "SetText").message);
    assert!(!queue.can_start(), "that was the reply to another call");

    answer(&mut queue, &running);
    assert!(queue.can_start());
}

#[test]
fn a_flush_lets_later_calls_run_while_it_waits() {
    let mut queue = queue_of([call(FIRST, "Flush"), call(FIRST, "SetText")]);
    let flush = queue.start_next().unwrap();

    assert_eq!(run_all(&mut queue), ["SetText"]);
    assert!(queue.is_drained());
    assert!(!queue.is_empty());

    answer(&mut queue, &flush);
    assert!(queue.is_empty());
}

#[test]
fn changes_go_first_once_the_queue_is_filling() {
    for (bytes, order) in
        [(0, ["Screenshot", "SetText"]), (MAX_WAITING_BYTES / 4, ["SetText", "Screenshot"])]
    {
        let mut queue =
            queue_of([call(FIRST, "Screenshot"), call_of_size(SECOND, "SetText", bytes)]);
        assert_eq!(run_all(&mut queue), order);
    }
}

#[test]
fn too_many_reads_are_refused_until_earlier_ones_are_answered() {
    let mut queue = queue_of([call_of_size(FIRST, "GetMenuItem", MAX_UNANSWERED_READ_BYTES)]);
    let running = queue.start_next().unwrap();

    assert_eq!(members(&queue.add(call(SECOND, "ListPages"))), ["ListPages"]);
    assert_eq!(members(&queue.add(call(SECOND, "Flush"))), ["Flush"]);
    assert!(queue.add(call(SECOND, "SetText")).is_empty());

    answer(&mut queue, &running);
    assert!(queue.add(call(SECOND, "Screenshot")).is_empty());
    assert_eq!(run_all(&mut queue), ["SetText", "Screenshot"]);
}

#[test]
fn a_full_queue_refuses_only_the_reads_that_hold_up_a_change() {
    let mut queue =
        queue_of([call(FIRST, "ListPages"), call(FIRST, "Flush"), call(SECOND, "Screenshot")]);
    assert!(!queue.is_full());

    let refused = queue.add(call_of_size(FIRST, "SetTexts", MAX_WAITING_BYTES));
    assert_eq!(members(&refused), ["ListPages"]);
    assert!(queue.is_full());

    assert_eq!(run_all(&mut queue), ["Flush", "SetTexts", "Screenshot"]);
    assert_eq!(queue.waiting_bytes, 0);
    assert_eq!(queue.unanswered_read_bytes, 0);
}
