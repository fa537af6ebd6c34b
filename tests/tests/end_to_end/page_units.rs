//! `unit` and `failed_units`, against a stand-in for systemd. The guest has the real one.

use std::sync::{Arc, Mutex};

use lcdbus_tests::Bench;
use tokio::sync::mpsc::{Receiver, Sender, channel};
use zbus::{OwnedObjectPath, interface};

use crate::AGM2004;
use crate::pages::{run, write};

const MANAGER: &str = "/org/freedesktop/systemd1";
const UNIT: &str = "/org/freedesktop/systemd1/unit/any";

type Listed =
    (String, String, String, String, String, String, OwnedObjectPath, u32, String, OwnedObjectPath);

#[derive(Default)]
struct Manager {
    failed: Vec<String>,
    calls: Arc<Mutex<Vec<&'static str>>>,
}

#[interface(name = "org.freedesktop.systemd1.Manager")]
impl Manager {
    fn subscribe(&self) {
        self.calls.lock().unwrap().push("Subscribe");
    }

    fn load_unit(&self, _name: &str) -> OwnedObjectPath {
        UNIT.try_into().unwrap()
    }

    fn list_units_filtered(&self, states: Vec<String>) -> Vec<Listed> {
        assert_eq!(states, ["failed"]);
        self.calls.lock().unwrap().push("List");

        let path = || OwnedObjectPath::try_from(UNIT).unwrap();
        let none = String::new;
        let listed = |name: &String| {
            (name.clone(), none(), none(), none(), none(), none(), path(), 0, none(), path())
        };
        self.failed.iter().map(listed).collect()
    }

    #[zbus(property)]
    fn n_failed_units(&self) -> u32 {
        self.failed.len() as u32
    }
}

/// Stands in for systemd, and takes each unit that comes from `failures` as failed.
async fn serve(address: &str, manager: Manager, ready: Sender<()>, mut failures: Receiver<&str>) {
    let builder = zbus::connection::Builder::address(address);
    let builder = builder.name("org.freedesktop.systemd1").serve_at(MANAGER, manager);
    let systemd = builder.build().await.unwrap();
    let manager = systemd.object_server().interface::<_, Manager>(MANAGER).await.unwrap();
    ready.send(()).await.unwrap();

    while let Some(unit) = failures.recv().await {
        manager.get_mut().await.failed.push(unit.to_owned());
        manager.get().await.n_failed_units_changed(manager.signal_emitter()).await.unwrap();
    }
}

#[test]
fn they_share_one_connection_and_do_not_poll() {
    let bench = Bench::with(AGM2004, "");
    let calls = Arc::<Mutex<Vec<_>>>::default();
    let manager = Manager { failed: vec!["b.service".to_owned()], calls: calls.clone() };
    let address = bench.bus.address.clone();
    let (fail, failures) = channel(1);
    let (ready, mut is_ready) = channel(1);

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    std::thread::spawn(move || runtime.block_on(serve(&address, manager, ready, failures)));
    is_ready.blocking_recv().unwrap();

    let rows = r#"["{{ n }} {{ unit('a').state }} {{ unit('b').state }}", { each = "failed_units", text = "{{ item }}" }]"#;
    let _pages = run(&bench, &format!("page.home.rows = {rows}"));
    for tick in ["1", "2", "3"] {
        write(&bench, "n", tick);
        bench.shows(&[&format!("{tick} -- --"), "b.service"]);
    }

    fail.blocking_send("a.mount").unwrap();
    bench.shows(&["3 -- --", "a.mount", "b.service"]);
    assert_eq!(*calls.lock().unwrap(), ["Subscribe", "List", "List"]);
}
