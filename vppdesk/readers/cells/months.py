"""The names of the months, in Europe's languages."""

from functools import lru_cache

from vppdesk.readers.words import plain

# A line for each month. Where a language inflects the name in a date, both forms are given.
_NAMES = """
jan january januar jänner janvier enero gennaio janeiro januari ianuarie gener styczeń stycznia leden ledna
  januára tammikuu tammikuuta jaanuar janvāris sausio ocak январь января січня януари ιανουαρίου;
feb february februar février febrero febbraio fevereiro februari februarie febrer luty lutego únor února
  februára helmikuu helmikuuta veebruar februāris vasario şubat февраль февраля лютого февруари φεβρουαρίου;
mar march märz mrz mars marzo março maart mrt marts martie marzec marca marec březen března március
  maaliskuu maaliskuuta kovo mart март марта березня μαρτίου maret;
apr april avril abril aprile aprilie kwiecień kwietnia duben dubna apríla április huhtikuu huhtikuuta aprill
  aprīlis balandžio nisan апрель апреля квітня април απριλίου;
may mai mayo maggio maio mei maj maig maja květen května május toukokuu toukokuuta maijs gegužės mayıs
  май мая травня μαΐου;
jun june juni juin junio giugno junho iunie juny czerwiec czerwca červen června čvn júna junij junija június
  kesäkuu kesäkuuta juuni jūnijs birželio haziran июнь июня червня юни ιουνίου;
jul july juli juillet julio luglio julho iulie juliol lipiec lipca červenec července čvc júla julij julija
  július heinäkuu heinäkuuta juuli jūlijs liepos temmuz июль июля липня юли ιουλίου;
aug august août agosto augustus augusti agost sierpień sierpnia srpen srpna augusta avgust avgusta augusztus
  elokuu elokuuta augusts rugpjūčio ağustos август августа серпня αυγούστου agustus;
sep sept september septembre septiembre settembre setembro septembrie setembre wrzesień września září
  septembra szeptember syyskuu syyskuuta septembris rugsėjo eylül сентябрь сентября вересня септември
  σεπτεμβρίου setiembre septembar;
oct october oktober octobre octubre ottobre outubro octombrie październik października říjen října októbra
  lokakuu lokakuuta oktoober oktobris spalio ekim октябрь октября жовтня октомври οκτωβρίου oktobar;
nov november novembre noviembre novembro noiembrie listopad listopada listopadu novembra marraskuu
  marraskuuta novembris lapkričio kasım ноябрь ноября листопада ноември νοεμβρίου novembar;
dec december dezember décembre diciembre dicembre dezembro desember decembrie desembre grudzień grudnia
  prosinec prosince decembra joulukuu joulukuuta detsember decembris gruodžio aralık декабрь декабря грудня
  декември δεκεμβρίου decembar
"""
_CROATIAN_NAMES = (
    "siječnja; veljače; ožujka; travnja; svibnja; lipnja; srpnja; kolovoza; "
    "rujna; listopada; studenoga; prosinca"
)
"""Apart, because its "lip", "srp" and "listopada" come a month before the Polish and Czech ones."""


def _numbered(names: str) -> dict[str, int]:
    return {name: at + 1 for at, month in enumerate(names.split(";")) for name in plain(month).split()}


_USUAL, _CROATIAN = _numbered(_NAMES), _numbered(_CROATIAN_NAMES)


def is_month(word: str) -> bool:
    """In full, or as English shortens it: without a day before it, "List 2025" must not pass for November."""
    return plain(word) in _USUAL


@lru_cache(maxsize=256)
def month_number(word: str, is_croatian: bool = False) -> int:
    """From a name, or a beginning that only one month's names have; 0 for any other word."""
    word = plain(word)
    for names in (_CROATIAN, _USUAL) if is_croatian else (_USUAL, _CROATIAN):
        fitting = {number for name, number in names.items() if name.startswith(word)}
        if word in names or len(fitting) == 1:
            return names.get(word) or min(fitting)
    return 0
