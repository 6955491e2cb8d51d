"""Rates how likely some bytes are as text in each code page of a script other than Latin.

General detectors need a few sentences, and a table may have just two short names. So each page
gets a small model: how common each of its letters is, and which cannot follow which. The scores
are log-likelihoods of the same bytes, so they can be compared between pages.
"""

import re
from collections.abc import Iterable
from functools import cache
from math import log

# An alphabet's letters from the most common to the least.
_RUSSIAN = "оаеинтрслвкпмдуяыьзбгчйжхшюціфщэєїёъўґјљњћђџ"
_ALPHABETS = {
    "cp1251": _RUSSIAN,
    "cp866": _RUSSIAN,
    "koi8-r": _RUSSIAN,
    "cp1253": "αοιετρνσηκπμλυςίάόέγδήωχύθφώβξζψϊϋΐ",
    "cp1255": "יוהלתרמאבנשקדעפחסכםגטןצזךףץ",
    "cp1256": "اليمرتونةدبعسفكحقهصجطخشزإأکضغئىءذثپظگآچؤژ",
    "cp874": "านรอ่ก้เงมัยลีวดิทสตะปบคหแพขไจ็ืชุใูโำ์ผถึซศฟณธษภญฐฉฮฝ๊ฤฏฑฎๆฯ๋ฆฬฒฌ",
}
_SIMPLIFIED = (
    "的一是不了在有人中大为上个国以要时来用生到作地于出就分对成会可主发年动同工也能下过子产种面而方"
    "后多定行学法所得经十三之进着等部度家电力里如水化高自二理起小物现实加量都两体制机当使点从业本去"
    "性好应开合还因由其前外天四日事平形相全表间样与关各重新线内数正心反明原利比或质气第向道变条结解"
    "建月公无系最立代已通并提直程展五果料员位入常文总次品式活设及管特件长求头基资边流路级少图山统接"
    "较组计手期根运指区强放西先回取据处南色光门即保北造百规热海口东导器压金增阶油术极交受联六共收改"
    "清美再采转更单风切打白速花带安场车例务具万每目至达积示报完类八离华名确科张信马节米整空元集温传"
    "土步广石记需段研界拉林且装低音布复容须商非验连断深近矿千周技备半青省列支价铁型板号模焊夹轴钢齿"
    "轮螺栓泵阀架座盖壳箱左右修返订客户货钻铣磨铸锻冲塑胶铝铜片块套筒环圈弹簧承销钉母垫柜框配维检测"
    "包喷涂司厂有限订售称述材零柄杆盘罩底顶侧桌椅筑"
)
_TRADITIONAL = (
    "為個國時來於對會發動過產種後學經進電裡現實兩體製機當點從業應開還間樣與關線內數質氣變條結無係員"
    "總設長頭資邊級圖統較組計運區強據處門規熱東導壓階術極聯採轉單風帶場車務萬達積報類離華確張馬節溫"
    "傳廣記裝復須驗連斷礦備價鐵號夾軸鋼齒輪閥蓋殼訂戶貨鑽銑鑄鍛沖膠鋁銅塊環彈銷釘墊櫃維檢測噴塗廠稱"
)
_JAPANESE = (
    "のにはをたがでてとしれさいるすなかまらりもこうっくきんーンスルトラリイクッフドタシレアプロコカ"
    "ジマブグバテムデメキパサチナィャョュウエオケセソニネハビベボポミモワギガゴズダピペホァェォ"
)
_KANJI = "製機単図鉄軸歯車組検査証価発注納品番号見積溶接塗装試験管理株会社様台板金型修理部材費用"
_KOREAN = (
    "이다의는에을하가지로고기서한사리를은자도시대수어인스일정부아상전나구해적제있으보국주원소과장그"
    "성라동들만트신조공용비여화연문위계경우개무유세마치미회관요중내드방면생프산학선오업실거분진물금"
    "형터발행모식단명작체안재차간영크니설당통입교품판출호레파료배용접검러등결반운바종양임포현표강력"
    "축증립속합코타카번목데디버베브블볼너링래켓펌밸널커컨테템티플핀필환외열철납객청액절삭압착색도착"
    "좌측후각권근급길남노누능달더독두램랙량럼렌련록론루류르른름릭린림말매머메민박법변별복본북불삼새"
    "석센송순술슬습승심악암애야약역예온완월음작잠점준줄즈직집참창처천초총최추충취칭케콘키탈태택토투"
    "특틀팅패페편평폐폴품피할함항향험협혼홀확활황휠히"
)
# By page: the most common characters, and the bytes of those that its standard calls frequent.
_LARGE_SETS = {
    "gbk": (_SIMPLIFIED, rb"[\xb0-\xd7][\xa1-\xfe]"),
    "cp950": (_SIMPLIFIED + _TRADITIONAL, rb"[\xa4-\xc6][\x40-\xfe]"),
    "cp949": (_KOREAN, rb"[\xb0-\xc8][\xa1-\xfe]"),
    "cp932": (_SIMPLIFIED + _KANJI, rb"[\x82\x83\x88-\x98][\x40-\xfc]|[\xa6-\xdf]"),
    "euc_jp": (_SIMPLIFIED + _KANJI, rb"[\xa4\xa5\xb0-\xcf][\xa1-\xfe]"),
}
_RARE_PAGES = {"cp866": -3.0, "koi8-r": -3.0, "euc_jp": -3.0}  # The log of the odds against each.
PAGES = (*_ALPHABETS, *_LARGE_SETS)

_SIGNS = frozenset("€£¥°§µ²³×–—‘’“”„«»…•·®™©½¼±№\xa0׳״،؛؟、。，：（）　・")
_ASCII, _SIGN, _ACCENTED, _UNLIKELY, _IMPOSSIBLE = -3.3, -6.0, -4.7, -13.0, -25.0
_ODD_NEIGHBOUR = -5.0
# Letters that only end a word, and signs that only follow a consonant.
_MISPLACED = re.compile(r"[ςםןךףץةى][^\W\d]|σ\b|[^\W\d][מנכצ]\b|(?<![ก-ฮัิ-ู])[ัิ-ู็-์]|\b[ьыъЬЫЪ]")
# The Italian "è" and the French "à" are words in Cyrillic too, but not beside Latin ones.
_LONE_LETTER = re.compile(r"(?<=[A-Za-z] )[^\W\x00-\x7f]\b|\b[^\W\x00-\x7f](?= [A-Za-z])")
_BESIDE_LATIN = re.compile(r"(?<=[A-Za-z])[^\W\x00-\x7f]|[^\W\x00-\x7f](?=[A-Za-z])")


def script_scores(sample: bytes) -> dict[str, float]:
    """By code page, the log-likelihood of the sample."""
    scores = {}
    for page in PAGES:
        text = sample.decode(page, "replace")
        if page in _ALPHABETS:
            score = _sum(text.lower(), _alphabet(page)) + _case_score(text)
            score -= 3 * len(_LONE_LETTER.findall(text))
            oddities = len(_MISPLACED.findall(text)) + len(_BESIDE_LATIN.findall(text))
        else:
            score = _sum(text, {each: _character(each, page) for each in set(text)})
            oddities = len(_BESIDE_LATIN.findall(text))
        scores[page] = score + _ODD_NEIGHBOUR * oddities + _RARE_PAGES.get(page, 0)
    return scores


def latin_score(text: str) -> float:
    """The log-likelihood of a text as Latin, in which accents are few and far between."""
    text = text.replace("İ", "Î")  # Its lower case is two characters.
    letters = {each: _ACCENTED for each in set(text.lower()) if each.isalpha() and each != "ƒ"}
    crowded = len(re.findall(r"(?<=[^\x00-\x7f]{2})[^\x00-\x7f]", text))
    return _sum(text.lower(), letters) + _case_score(text) - 2 * crowded


def _sum(text: Iterable[str], known: dict[str, float]) -> float:
    return sum(_ASCII if each.isascii() else known.get(each) or _other(each) for each in text)


def _other(character: str) -> float:
    if character in _SIGNS:
        return _SIGN
    return _IMPOSSIBLE if character == "\ufffd" else _UNLIKELY


@cache
def _alphabet(page: str) -> dict[str, float]:
    """Each letter is about a tenth less common than the one before it."""
    decay = 1 - 3.3 / len(_ALPHABETS[page]) if page == "cp874" else 0.9
    return {each: log((1 - decay) * decay**rank) for rank, each in enumerate(_ALPHABETS[page])}


def _character(character: str, page: str) -> float:
    common, frequent = _LARGE_SETS[page]
    is_japanese = page in ("cp932", "euc_jp")
    if is_japanese and character in _JAPANESE:
        return -5.2
    if character in common:
        return -7.4 if is_japanese else -6.6 if page != "cp949" else -5.8
    encoded = character.encode(page, "replace")
    if re.fullmatch(frequent, encoded):
        return -5.5 if len(encoded) == 1 else -10.5 if page == "cp949" else -9.5
    return -15.0 if character.isalpha() else _other(character) - 2


def _case_score(text: str) -> float:
    """Words in capitals are uncommon, and a change of case within a word is rare."""
    score = 0.0
    for word in re.findall(r"[^\W\d_]{2,}", text):
        if word.isupper() and not word.isascii():
            score -= 2
        elif not word.isascii() and word[1:] != word[1:].lower():
            score += _ODD_NEIGHBOUR * min(sum(map(str.isupper, word[1:])), 2)
    return score
