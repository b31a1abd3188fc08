"""Engines that run in the test's own process, in an order that the test decides."""

import random

from hullsure.planning import execute
from hullsure_scheduler.engines.engine import Done, Engine, Lost
from hullsure_workers.worker import answer


class Unreliable(Engine):
    def __init__(self, slots=3, *, seed=0, losses=0.0, forgetful=False):
        super().__init__(slots)
        self.waiting, self.sent, self.most_waiting = {}, [], 0
        self.random, self.losses, self.forgetful = random.Random(seed), losses, forgetful

    def _start(self):
        pass

    def submit(self, ticket, message):
        self.waiting[ticket] = message
        self.sent.append(message)
        self.most_waiting = max(self.most_waiting, len(self.waiting))

    def poll(self, timeout):
        if not self.waiting:
            return []
        ticket = self.random.choice(list(self.waiting))
        if self.forgetful:
            execute._models.clear()
        reply = Done(ticket, answer(self.waiting.pop(ticket)))
        # A reply may come twice, or after its bundle was given up for lost.
        return [Lost(ticket, started=False), reply] if self.random.random() < self.losses else [reply, reply]

    def cancel(self, ticket):
        self.waiting.pop(ticket, None)


class InOrder(Unreliable):
    def poll(self, timeout):
        oldest = list(self.waiting)[:1]
        return [Done(ticket, answer(self.waiting.pop(ticket))) for ticket in oldest]
