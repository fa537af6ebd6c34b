//! Chooses the bus and takes the daemon's name on it.

use tokio::sync::mpsc;
use zbus::Address;

use crate::api::{Bus, NAME};
use crate::args::Args;
use crate::error::DaemonError;
use crate::simulate::PrivateBus;

pub(super) struct Connected {
    pub bus: Bus,
    /// What tells `busctl` and `lcdctl` to use the same bus.
    pub address: String,
    pub private: Option<PrivateBus>,
}

async fn connect_to(
    address: zbus::Result<Address>,
    departures: mpsc::UnboundedSender<String>,
) -> Result<Connected, DaemonError> {
    let address = address.map_err(|error| {
        DaemonError::Config(format!(
            "bad bus address: {error}; one looks like unix:path=/run/dbus/system_bus_socket"
        ))
    })?;
    let bus = Bus::connect(&address, departures).await.map_err(|error| {
        DaemonError::Unavailable(format!("cannot connect to the bus at {address}: {error}; start it, or choose another with --session or --address"))
    })?;
    Ok(Connected { bus, address: address.to_string(), private: None })
}

/// Fails before any line is touched if another daemon has the name.
pub(super) async fn connect(
    args: &Args,
    departures: mpsc::UnboundedSender<String>,
) -> Result<Connected, DaemonError> {
    let connected = match &args.address {
        Some(address) => connect_to(address.parse(), departures).await?,
        None if args.session => connect_to(Address::session(), departures).await?,
        None if args.system || args.simulate.is_none() => {
            connect_to(Address::system(), departures).await?
        }
        None => match connect_to(Address::session(), departures.clone()).await {
            Ok(connected) => connected,
            Err(_) => {
                let private = PrivateBus::start()?;
                let connected = connect_to(private.address.parse(), departures).await?;
                Connected { private: Some(private), ..connected }
            }
        },
    };
    if connected.bus.is_name_taken().await? { Err(second_instance()) } else { Ok(connected) }
}

fn second_instance() -> DaemonError {
    DaemonError::Unavailable(format!(
        "another lcdbusd owns {NAME} on this bus; stop it first, or use another bus"
    ))
}

pub(super) async fn claim_name(bus: &Bus) -> Result<(), DaemonError> {
    bus.claim_name().await.map_err(|error| match error {
        zbus::Error::NameTaken => second_instance(),
        error => DaemonError::Unavailable(format!(
            "the bus refuses the name {NAME}: {error}; install io.lcdbus1.conf in /usr/share/dbus-1/system.d, and run as root or lcdbusd"
        )),
    })
}
