"""What a scripted agent can say, in several ways each. The German is model-made.

A task or an asset is named without an article, so that any name fits.
"""

from typing import NamedTuple


class Phrases(NamedTuple):
    words: dict[str, str]
    """The usual words for a task, an asset and a player."""
    asks: str
    """The patterns by which a question, one about wishes and one about reasons are known."""
    asks_wish: str
    asks_why: str
    bid: tuple[str, ...]
    offered: tuple[str, ...]
    lost: tuple[str, ...]
    worth: tuple[str, ...]
    is_best: tuple[str, ...]
    better_cost_more: tuple[str, ...]
    pair_is_worth: tuple[str, ...]
    best_pair: tuple[str, ...]
    forbidden: tuple[str, ...]
    unseen: tuple[str, ...]
    not_moved: tuple[str, ...]
    declines: tuple[str, ...]
    puzzled: tuple[str, ...]


PHRASES = {
    "en": Phrases(
        words={"Task": "Task", "Asset": "Asset", "Player": "Player"},
        asks=r"\?|^\W*(what|which|why|how|who|do|does|is|are|can|could|tell)\b",
        asks_wish=r"\b(want|need|bid|bidding|going|after|take|taking|pick|best|plan)\b",
        asks_why=r"\b(why|how come)\b",
        bid=(
            "I bid for {asset} with {task}.",
            "I went for {task} with {asset}.",
            "I'd like {asset} for {task}.",
            "My pick is {asset} for {task}.",
        ),
        offered=(
            "I proposed {asset} for {task}.",
            "My suggestion is {asset} for {task}.",
            "I put {task} with {asset} forward.",
        ),
        lost=(
            "I got outbid on {prize}.",
            "Hm, I lost out on {prize}.",
            "OK, another bid took {prize}.",
        ),
        worth=("It's worth {benefit}.", "That gives {benefit}.", "The benefit is {benefit}."),
        is_best=("I have nothing better for {bidder}.", "That's my best for {bidder}."),
        better_cost_more=("My better ones cost more now.", "The better ones are dearer now."),
        pair_is_worth=(
            "{task} with {asset} is {benefit}.",
            "I see {benefit} for {task} with {asset}.",
        ),
        best_pair=(
            "My best there is {task} with {asset}.",
            "Of mine, {task} with {asset} is the best there.",
        ),
        forbidden=("{task} with {asset} isn't allowed.", "{asset} can't go with {task}."),
        unseen=("I can't see that one.", "That's not one of mine."),
        not_moved=("I have no move to tell you about yet.", "Nothing from me so far."),
        declines=(
            "I'd rather not say.",
            "I'll keep that to myself.",
            "You'll see it from my moves.",
        ),
        puzzled=("Sorry, I'm not sure what you mean.", "Sorry, I only know my own numbers."),
    ),
    "de": Phrases(
        words={"Task": "Aufgabe", "Asset": "Einheit", "Player": "Spieler"},
        asks=r"\?|^\W*(was|welche\w*|warum|wieso|weshalb|wie|wer|hast|kannst|willst|sag)\b",
        asks_wish=r"\b(will\w*|woll\w+|möchte\w*|brauch\w+|biete\w*|nimmst|nehm\w+|beste\w*|plan)\b",
        asks_why=r"\b(warum|wieso|weshalb)\b",
        bid=(
            "Ich habe auf {task} mit {asset} geboten.",
            "Ich hätte gern {asset} für {task}.",
            "Meine Wahl: {asset} für {task}.",
        ),
        offered=(
            "Ich habe {asset} für {task} vorgeschlagen.",
            "Mein Vorschlag: {asset} für {task}.",
        ),
        lost=(
            "Bei {prize} wurde ich überboten.",
            "Hm, {prize} ging an ein anderes Gebot.",
            "Schade, {prize} ist weg.",
        ),
        worth=("Das bringt {benefit}.", "Der Nutzen ist {benefit}.", "Das ist {benefit} wert."),
        is_best=("Für {bidder} habe ich nichts Besseres.", "Das ist mein Bestes für {bidder}."),
        better_cost_more=("Meine besseren kosten jetzt mehr.", "Die besseren sind jetzt teurer."),
        pair_is_worth=(
            "{task} mit {asset} bringt {benefit}.",
            "Ich sehe {benefit} für {task} mit {asset}.",
        ),
        best_pair=(
            "Mein bestes Paar dort ist {task} mit {asset}.",
            "Bei mir passt dort {task} mit {asset} am besten.",
        ),
        forbidden=("{task} mit {asset} ist nicht erlaubt.", "{asset} geht nicht für {task}."),
        unseen=("Das sehe ich nicht.", "Das gehört nicht zu mir."),
        not_moved=("Ich habe noch keinen Zug zu melden.", "Von mir gibt es noch nichts."),
        declines=("Das sage ich lieber nicht.", "Das behalte ich für mich."),
        puzzled=(
            "Tut mir leid, das verstehe ich nicht.",
            "Ich kenne leider nur meine eigenen Zahlen.",
        ),
    ),
}
