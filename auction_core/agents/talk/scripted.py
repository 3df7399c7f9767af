"""A scripted agent's messages. Each is made from its view at the moment of sending, so is true."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from random import Random

from auction_core.agents.talk.phrases import PHRASES, Phrases
from auction_core.game.board import PostedBid, PostedOffer, PostedPass
from auction_core.game.setup import Talk
from auction_core.game.stage import Cell
from auction_core.game.view import View

_SHORTEST_KEYWORD = 4


@dataclass(frozen=True)
class ScriptedSpeaker:
    view: View
    talk: Talk
    rng: Random

    def remark(self) -> str:
        """Return what the agent says of its latest move, which may be nothing."""
        sentences = list(self._about_being_outbid())
        if self.talk.reveals != "nothing":
            sentences += self._about_own_move(with_reason=self.talk.explains)
        return " ".join(sentences)

    def answer(self, text: str) -> str:
        """Return the answer to a message. It is empty unless that asks this agent something."""
        words, text = self._phrases, text.casefold()
        called = set(
            re.findall(rf"\b(?:{words.words['Player']}\w*|p) ?(\d+)\b", text, re.IGNORECASE)
        )
        if not re.search(words.asks, text) or (called and str(self.view.seat) not in called):
            return ""
        is_asked_alone = bool(called) or len(self.view.team) == 2
        tasks, assets = (self._named_in(text, side) for side in (self.view.tasks, self.view.assets))
        cells = [
            c
            for c in self.view.cells
            if c.task in (tasks or [c.task]) and c.asset in (assets or [c.asset])
        ]
        is_why, is_wish = (re.search(each, text) for each in (words.asks_why, words.asks_wish))
        if (tasks or assets) and not cells:
            return self._say(words.unseen) if is_asked_alone else ""
        if not (tasks or assets or is_why or is_wish):
            return self._say(words.puzzled) if is_asked_alone else ""
        if self.talk.reveals == "nothing" or (is_why and not self.talk.explains):
            return self._say(words.declines)
        if (tasks or assets) and not is_why:
            return self._about_cells(cells, is_pair=len(tasks) == len(assets) == 1)
        return " ".join(self._about_own_move(self.talk.explains)) or self._say(words.not_moved)

    def _about_being_outbid(self) -> Iterator[str]:
        """Speak of a prize that the seat has just lost to a teammate, and has not won back."""
        view, owner = self.view, self.view.structure.owner
        # The seat's own next bid may have closed a round since.
        for past in reversed(view.history[-2:]):
            wanted = [(award.displaced, award.prize) for award in past.awards if award.displaced]
            wanted += ((p.bidder, p.prize) for p in past.posts if isinstance(p, PostedBid))
            for bidder, prize in wanted:
                holder = view.prizes[prize - 1].holder
                is_lost = holder and owner(bidder, prize) == view.seat != owner(holder, prize)
                if is_lost and not any(prize in later.released for later in view.history[-2:]):
                    yield self._say(self._phrases.lost, bidder, prize)
                    return

    def _about_own_move(self, with_reason: bool) -> Iterator[str]:
        view, words = self.view, self._phrases
        posts = [*(post for past in view.history for post in past.posts), *view.posts]
        own = [
            post for post in posts if post.seat == view.seat and not isinstance(post, PostedPass)
        ]
        if not own:
            return
        post = own[-1]
        yield self._say(
            words.bid if isinstance(post, PostedBid) else words.offered, post.bidder, post.prize
        )
        line = self._benefits_on(post.bidder)
        if post.prize in line and self.talk.reveals == "benefits":
            yield self._say(words.worth, benefit=line[post.prize])
        if post.prize in line and with_reason:
            yield from self._reason(post, line)

    def _reason(self, post: PostedBid | PostedOffer, line: dict[int, Decimal]) -> Iterator[str]:
        """Give a reason only if one holds. A noisy agent's move may have none."""
        prices = {prize.prize: prize.price for prize in self.view.prizes}
        better = [prize for prize, benefit in line.items() if benefit > line[post.prize]]
        if not better:
            yield self._say(self._phrases.is_best, post.bidder, post.prize)
        elif all(prices[prize] > prices[post.prize] for prize in better):
            yield self._say(self._phrases.better_cost_more)

    def _about_cells(self, cells: list[Cell], is_pair: bool) -> str:
        words, pair = self._phrases, self.view.structure.pair
        allowed = [cell for cell in cells if cell.benefit is not None]
        best = max(allowed, key=lambda cell: cell.benefit or 0, default=cells[0])
        line = pair(best.task, best.asset)
        tells_numbers = self.talk.reveals == "benefits"
        if best.benefit is None:
            return self._say(words.forbidden, *line)
        if is_pair:
            return self._say(
                words.pair_is_worth if tells_numbers else words.declines, *line, best.benefit
            )
        worth = [self._say(words.worth, benefit=best.benefit)] * tells_numbers
        return " ".join([self._say(words.best_pair, *line), *worth])

    def _benefits_on(self, bidder: int) -> dict[int, Decimal]:
        """Return the seat's benefits on a line. What is part of a package has none to tell of."""
        view, found = self.view, {}
        for cell in view.cells:
            own, prize = view.structure.pair(cell.task, cell.asset)
            is_in_package = view.resting is not None and view.prizes[prize - 1].holder == bidder
            if own == bidder and cell.benefit is not None and not is_in_package:
                found[prize] = cell.benefit
        return found

    def _named_in(self, text: str, names: tuple[str, ...]) -> list[int]:
        """Return the lines that a text names in full, or else by a word that only they have."""
        shown = [self._shown(name).casefold() for name in names]
        whole = [
            n
            for n, name in enumerate(shown, 1)
            if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text)
        ]
        everyones = (
            " ".join(map(self._shown, self.view.tasks + self.view.assets)).casefold().split()
        )
        keywords = {
            w
            for w in re.findall(r"\w+", text)
            if len(w) >= _SHORTEST_KEYWORD and everyones.count(w) == 1
        }
        return whole or [n for n, name in enumerate(shown, 1) if keywords & set(name.split())]

    def _shown(self, name: str) -> str:
        """Return a name as the board shows it, where "Task 3" has the story's own word."""
        side, _, number = name.partition(" ")
        own = {"Task": self.talk.task_word, "Asset": self.talk.asset_word}
        if side not in own or not number.isdecimal():
            return name
        word = own[side] or self._phrases.words[side]
        return f"{word[0].upper()}{word[1:]} {number}"

    def _say(
        self, ways: tuple[str, ...], bidder: int = 1, prize: int = 1, benefit: Decimal | None = None
    ) -> str:
        task, asset = self.view.structure.pair(bidder, prize)
        names = self._shown(self.view.tasks[task - 1]), self._shown(self.view.assets[asset - 1])
        by_side = names if self.view.structure.direction == "forward" else names[::-1]
        amount = f"{benefit or Decimal():f}".replace(
            ".", "," if self.talk.language == "de" else "."
        )
        return self.rng.choice(ways).format(
            task=names[0], asset=names[1], bidder=by_side[0], prize=by_side[1], benefit=amount
        )

    @cached_property
    def _phrases(self) -> Phrases:
        return PHRASES[self.talk.language]
