use std::sync::mpsc;

use tokio::sync::watch;
use tokio::time::sleep;

use super::*;
use crate::readings;

const SECOND: Duration = Duration::from_secs(1);

/// A reading that gives what the test sends it, and waits until then.
struct Puppet {
    slot: Slot,
    answers: mpsc::Sender<Option<i64>>,
}

impl Puppet {
    fn new(max_age: Option<Duration>) -> Self {
        let (answers, receiver) = mpsc::channel::<Option<i64>>();
        let runtime: &'static _ = Box::leak(Box::new(tokio::runtime::Handle::current()));
        let reading = readings::slow(move || {
            // So the thread of the take goes by the test's clock until it ends.
            std::mem::forget(runtime.enter());
            receiver.recv()?.map(Value::from).ok_or(anyhow!("it fails"))
        });
        let inbox = Inbox::new(None, max_age, watch::Sender::default());
        Self { slot: Slot::new(Job::reading(reading), inbox), answers }
    }

    fn is_busy(&self) -> bool {
        self.slot.inbox.state().is_busy
    }

    /// `None` makes it fail.
    fn answer(&self, number: Option<i64>) {
        self.answers.send(number).unwrap();
        while self.is_busy() {
            std::thread::yield_now();
        }
    }

    fn get(&mut self, interval: Duration) -> Option<i64> {
        self.slot.get(interval).as_i64()
    }
}

#[tokio::test(start_paused = true)]
async fn a_reading_that_hangs_goes_missing_is_not_started_again_and_comes_back() {
    let mut puppet = Puppet::new(None);
    let interval = 5 * SECOND;
    assert_eq!(puppet.get(interval), None);
    puppet.answer(Some(1));

    let mut seen = Vec::new();
    for _ in 0..5 {
        sleep(interval).await;
        seen.push(puppet.get(interval));
    }
    assert_eq!(seen, [Some(1), Some(1), Some(1), None, None]);

    let Job::Reading(reading) = &puppet.slot.job else { unreachable!() };
    assert_eq!(Arc::strong_count(reading), 2);
    puppet.answer(Some(2));
    assert_eq!(puppet.get(interval), Some(2));
}

#[tokio::test(start_paused = true)]
async fn a_failure_is_tried_again_after_a_pause_that_doubles_up_to_the_interval() {
    let mut puppet = Puppet::new(None);
    let interval = 20 * SECOND;
    let mut tries = Vec::new();

    for second in 0..60 {
        puppet.get(interval);
        if puppet.is_busy() {
            tries.push(second);
            puppet.answer(None);
        }
        sleep(SECOND).await;
    }
    assert_eq!(tries, [0, 1, 3, 7, 15, 31, 50]);
}

#[tokio::test(start_paused = true)]
async fn a_reading_may_fail_any_number_of_times() {
    let mut puppet = Puppet::new(None);
    for _ in 0..200 {
        puppet.get(SECOND);
        puppet.answer(None);
        assert_eq!(puppet.slot.next_due(SECOND), None);
        sleep(SECOND).await;
    }
}

/// Whatever its interval and however seldom it is asked, it gives the last answer, unless that was a
/// failure or is older than `max-age`.
#[tokio::test(start_paused = true)]
async fn what_it_gives_is_the_last_answer_while_that_is_good() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..40 {
        let interval = random.u32(1..600) * SECOND;
        let max_age = random.bool().then(|| random.u32(1..600) * SECOND);
        let mut puppet = Puppet::new(max_age);
        let mut last = (None, Instant::now());

        for number in 0..30 {
            let (answer, answered_at) = last;
            let is_good = max_age.is_none_or(|max_age| answered_at.elapsed() < max_age);
            assert_eq!(puppet.get(interval), if is_good { answer } else { None });

            if puppet.is_busy() {
                sleep(random.u32(0..3000) * Duration::from_millis(1)).await;
                last = ((random.u8(..4) > 0).then_some(number), Instant::now());
                puppet.answer(last.0);
            }
            sleep(random.u32(0..700) * SECOND).await;
        }
    }
}
