#!/usr/bin/env python3
"""Sends one job to a slitwise worker and prints its result. Needs pika."""

import argparse
import json
import os
import sys
import time
import uuid

import pika


def solve(url: str, queue: str, job: bytes, timeout: float) -> bytes:
    """Publishes the job and returns its result, both as JSON."""
    with pika.BlockingConnection(pika.URLParameters(url)) as connection:
        channel = connection.channel()
        channel.confirm_delivery()
        # This queue goes when we do, and a later result then goes to slitwise.results.
        replies = channel.queue_declare(f"slitwise.reply.{uuid.uuid4()}", exclusive=True).method.queue
        properties = pika.BasicProperties(
            content_type="application/json",
            delivery_mode=2,  # persistent
            message_id=str(uuid.uuid4()),
            reply_to=replies,
        )
        # Returns once the broker has the job on disk, and raises if no queue took it.
        channel.basic_publish("", queue, job, properties, mandatory=True)

        deadline = time.monotonic() + timeout
        for _, _, result in channel.consume(replies, auto_ack=True, inactivity_timeout=1):
            if result is not None:
                return result
            if time.monotonic() > deadline:
                break
    raise TimeoutError(f"no result within {timeout:g} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", type=argparse.FileType("rb"))
    parser.add_argument("--url", default=os.environ.get("SLITWISE_AMQP__URL", "amqp://127.0.0.1"))
    parser.add_argument("--queue", default="slitwise.jobs")
    parser.add_argument("--timeout", type=float, default=120, help="in seconds")
    arguments = parser.parse_args()

    try:
        body = solve(arguments.url, arguments.queue, arguments.job.read(), arguments.timeout)
    except pika.exceptions.UnroutableError:
        print(f"there is no queue {arguments.queue}; start a worker first", file=sys.stderr)
        return 3
    except (pika.exceptions.AMQPError, OSError) as error:
        print(repr(error), file=sys.stderr)
        return 3

    print(body.decode())
    result = json.loads(body)
    for error in result["errors"]:
        print(f"{error['code']}: {error['message']!r}", file=sys.stderr)
    return {"ok": 0, "rejected": 1}.get(result["status"], 3)


if __name__ == "__main__":
    sys.exit(main())
