"""What headings mean, in the languages of the markets. A new language is a few more words here."""

import re
import unicodedata
from functools import lru_cache

_PORTUGUESE_OF = re.compile(r"(?:(?<=hora)|(?<=data)|(?<=periodo)) do (?!utc|cet)(?=[a-z])")
"""In "hora do dia" it is no "until", as it is in Polish."""


class Words:
    """Matches a heading by its whole words, or by any part in scripts that are written without spaces."""

    def __init__(self, words: str) -> None:
        self._words = frozenset(map(plain, words.split()))
        self._parts = [word for word in self._words if word >= "\u1100"]

    def occur_in(self, text: str) -> bool:
        return not self._words.isdisjoint(words_of(text)) or any(part in plain(text) for part in self._parts)

    def include(self, word: str) -> bool:
        return plain(word) in self._words


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case, without accents, and with single spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return " ".join("".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f").split())


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """ "GMTIntervalEnd" and "gmt_interval_end" both give gmt, interval, end."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return tuple(re.findall(r"[^\W\d_]+", _PORTUGUESE_OF.sub(" ", plain(spaced))))


YEAR = Words("year yr y yyyy jahr año ano année anno rok år vuosi jaar 年 год")
MONTH = Words("month mo m mm monat mes mois mese miesiąc måned månad maand 月 месяц")
DAY = Words("day dy d dd tag día dia jour giorno dzień den dag 日 день")
MINUTE = Words("minute min minutes minuto minuut 分")
HOUR = Words(
    "hour hours hr hrs h he hb hh hourending stunde std hora horas heure heures ora ore godzina godz hodina "
    "uur saat timme tunti óra час година ώρα 小时 时 時 시 点"
)
PERIOD = Words(
    "period periods periode periodo perioda periody okres kwadrans interval intervall intervalo "
    "sp ptu pte isp mtu block slot quarter q qh p tp viertelstunde kwartier "
    "settlementperiod tradingperiod 时段 時刻コード 商品コード コマ"
)
TIME = Words(
    "date time datetime timestamp stamp datum zeit zeitstempel uhrzeit fecha data doba tarih dato tid aika "
    "czas čas tijd day tag dt utc serial epoch unix settlementdate дата время 日期 时间 时刻 時間 時刻 日時 "
    "日付 受渡日 年月日 날짜 일자 일시 시간"
)
START = Words(
    "start starting starts begin beginning beginn from von ab hb début inicio inizio desde od van fra från "
    "starttime intervalstarttime startdate anfang alku alkuaika начало 开始 起始 開始 시작"
)
END = Words(
    "end ending ends ended ende to until till bis he fin fine hasta do tot til endtime intervalendtime "
    "enddate hourending koniec slut loppu loppuaika конец 结束 截止 終了 종료"
)
END_BY_HABIT = Words("settlementdate interval_datetime")
"""Whole headings under which Australia's market gives each interval's end."""
ISSUED = Words(
    "issue issued publish published publication publikacji created creation generated updated update "
    "modified exported downloaded printed retrieved run reference lastchanged emisión emissione erstellt "
    "emissão stand aktualisiert version filename creado descargado 发布 更新"
)
DELIVERY = Words(
    "delivery liefertag lieferdatum lieferung livraison entrega dostawy valid target flow operating opr "
    "settlement 受渡 运行日"
)
PRICE = Words(
    "price prices preis preise prix precio precios preço prezzo prijs pris hinta cena ceny ár preț fiyat "
    "cost costs tariff fee premium lmp mcp rrp vwap цена ціна 价 価格 単価 プライス 가격"
)
VOLUME = Words(
    "volume volumes volumen volumi volym vol mcv quantity quantities qty menge mengen quantité quantità "
    "cantidad wolumen objem množství mennyiség määrä miktar hacim turnover load demand consumption "
    "generation production output flow last verbrauch erzeugung leistung demanda potencia energia "
    "объем обсяг 量 负荷 出力 需要"
)
AREA = Words("area zone country pais region node エリア")
LOCAL = Words("local lokal lokale locale ortszeit prevailing")
REPEATED = Words("dst dstflag repeated repeat duplicate fold")
