//! A blocking AMQP client that shares no code with the product.

use std::cell::RefCell;
use std::sync::LazyLock;

use futures_lite::StreamExt;
use lapin::message::Delivery;
use lapin::options::{
    BasicConsumeOptions, BasicGetOptions, BasicPublishOptions, BasicRejectOptions,
    QueueDeclareOptions,
};
use lapin::types::{AMQPValue, FieldTable};
use lapin::{BasicProperties, Channel, Confirmation, Connection};
use serde_json::Value;
use tokio::runtime::{Builder, Runtime};

use super::{PATIENCE, eventually};

static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap());

pub struct Client {
    url: String,
    channel: RefCell<Option<Channel>>,
}

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    RUNTIME
        .block_on(async { tokio::time::timeout(PATIENCE, work).await.expect("the broker hangs") })
}

pub fn persistent() -> BasicProperties {
    BasicProperties::default().with_delivery_mode(2)
}

pub fn table(entries: &[(&str, Value)]) -> FieldTable {
    let mut table = FieldTable::default();
    for (name, value) in entries {
        let value = match value {
            Value::String(text) => AMQPValue::LongString(text.as_str().into()),
            Value::Array(texts) => {
                let text = |text: &Value| AMQPValue::LongString(text.as_str().unwrap().into());
                AMQPValue::FieldArray(texts.iter().map(text).collect::<Vec<_>>().into())
            }
            number => {
                let number = number.as_i64().unwrap();
                number.try_into().map_or(AMQPValue::LongLongInt(number), AMQPValue::LongInt)
            }
        };
        table.insert((*name).into(), value);
    }
    table
}

pub fn json(message: &Delivery) -> Value {
    serde_json::from_slice(&message.data).unwrap()
}

impl Client {
    pub fn new(url: &str) -> Self {
        Self { url: url.into(), channel: RefCell::default() }
    }

    /// A confirming channel, on a new connection if the broker has closed the last.
    pub fn channel(&self) -> Channel {
        let mut channel = self.channel.borrow_mut();
        channel.take_if(|channel| !channel.status().connected());
        let open = async {
            let connection = Connection::connect(&self.url, Default::default()).await.unwrap();
            let channel = connection.create_channel().await.unwrap();
            channel.confirm_select(Default::default()).await.unwrap();
            channel
        };
        channel.get_or_insert_with(|| block_on(open)).clone()
    }

    pub fn publish(&self, queue: &str, job: &Value) {
        self.publish_with(queue, job.to_string().as_bytes(), persistent());
    }

    pub fn publish_with(&self, queue: &str, body: &[u8], properties: BasicProperties) {
        self.publish_all(queue, [(body.to_vec(), properties)]);
    }

    pub fn publish_jobs(&self, queue: &str, jobs: impl IntoIterator<Item = Value>) {
        self.publish_all(queue, jobs.into_iter().map(|job| (job.to_string().into(), persistent())));
    }

    pub fn publish_all(
        &self,
        queue: &str,
        all: impl IntoIterator<Item = (Vec<u8>, BasicProperties)>,
    ) {
        let (channel, options) =
            (self.channel(), BasicPublishOptions { mandatory: true, immediate: false });
        block_on(async {
            let mut confirms = Vec::new();
            for (body, properties) in all {
                let sending =
                    channel.basic_publish("".into(), queue.into(), options, &body, properties);
                confirms.push(sending.await.unwrap());
            }
            for confirm in confirms {
                assert_eq!(confirm.await.unwrap(), Confirmation::Ack(None));
            }
        });
    }

    /// Waits for a message, and removes it.
    #[track_caller]
    pub fn take(&self, queue: &str) -> Delivery {
        eventually(&format!("a message in {queue}"), || {
            let channel = self.channel();
            let got = block_on(channel.basic_get(queue.into(), BasicGetOptions { no_ack: true }));
            Some(got.ok()??.delivery)
        })
    }

    /// Has the broker take back its next message until it gives up on it.
    pub fn bounce(&self, queue: &str) {
        let channel = self.channel();
        for _ in 0..11 {
            let get = || block_on(channel.basic_get(queue.into(), BasicGetOptions::default()));
            let message = eventually("the job", || get().unwrap());
            block_on(message.reject(BasicRejectOptions { requeue: true })).unwrap();
        }
    }

    /// Each message as it arrives.
    pub fn stream(&self, queue: &str) -> impl Iterator<Item = Delivery> + use<> {
        let (channel, options) =
            (self.channel(), BasicConsumeOptions { no_ack: true, ..Default::default() });
        let consuming =
            channel.basic_consume(queue.into(), "".into(), options, FieldTable::default());
        let mut consumer = block_on(consuming).unwrap();
        std::iter::from_fn(move || Some(block_on(consumer.next())?.unwrap()))
    }

    pub fn look_for(&self, queue: &str) -> Option<lapin::Queue> {
        let (channel, options) = (self.channel(), QueueDeclareOptions::default().passive());
        block_on(channel.queue_declare(queue.into(), options, FieldTable::default())).ok()
    }

    /// The messages that no consumer holds.
    pub fn depth(&self, queue: &str) -> u32 {
        eventually(queue, || self.look_for(queue)).message_count()
    }

    pub fn consumers(&self, queue: &str) -> u32 {
        self.look_for(queue).map_or(0, |queue| queue.consumer_count())
    }

    pub fn declare(&self, queue: &str, arguments: &[(&str, Value)]) {
        let (channel, options) = (self.channel(), QueueDeclareOptions::durable());
        block_on(channel.queue_declare(queue.into(), options, table(arguments))).unwrap();
    }

    pub fn delete(&self, queue: &str) {
        block_on(self.channel().queue_delete(queue.into(), Default::default())).unwrap();
    }
}
