//! Consumes a stream through a bounded tokio channel, and then puts a timeout on a trajectory that
//! may never end. Everything runs on a single thread.

use std::time::Duration;

use collatz_iter::prelude::*;
use collatz_iter::{General, RuleError};
use futures::StreamExt;
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), RuleError> {
    // The stream is lazy, so it computes nothing while `send` waits for room in the channel.
    let (sender, mut receiver) = mpsc::channel(2);
    tokio::spawn(async move {
        let mut times = (25u64..).into_stream().total_stopping_times();
        while let Some(time) = times.next().await
            && sender.send(time).await.is_ok()
        {}
    });
    for _ in 0..5 {
        if let Some((start, Some(steps))) = receiver.recv().await {
            println!("{start} takes {steps} steps");
        }
        sleep(Duration::from_millis(5)).await;
    }

    // Under 5n+1, the trajectory of 7 seems to grow for ever. The future returns `Pending` at short
    // intervals, so the timeout can still fire.
    let diverging = Hailstone::with_rule(7, General::new(2, 5, 1)?).until_one();
    match timeout(Duration::from_millis(50), diverging.outcome_async()).await {
        Ok(outcome) => println!("7 ends under 5n+1: {outcome:?}"),
        Err(elapsed) => println!("gave up on 7 under 5n+1: {elapsed}"),
    }
    Ok(())
}
