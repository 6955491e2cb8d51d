#!/usr/bin/env bash
# Unpacks Odoo 19 from Debian's unstable suite into the given folder, with a Python environment of
# its own. The system's package sources stay as they are.
set -euo pipefail
home=$(realpath -m "$1")
[ ! -e "$home/installed" ] || exit 0

if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq postgresql >/dev/null
fi

mkdir -p "$home"/apt/{lists/partial,cache/archives/partial,parts}
cd "$home/apt"
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
[ -n "$mirror" ] || { echo "apt knows no Debian mirror. Run apt-get update on Debian." >&2; exit 1; }
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror sid main" >sources.list
apt=(apt-get -qq -o "Dir::Etc::sourcelist=$PWD/sources.list" -o "Dir::Etc::sourceparts=$PWD/parts"
    -o "Dir::State::lists=$PWD/lists" -o "Dir::Cache=$PWD/cache")
"${apt[@]}" update
"${apt[@]}" download odoo-19
dpkg-deb -x odoo-19_*.deb "$home/odoo"
cd "$home"
rm -r apt

"${PYTHON:-python3}" -m venv venv
venv/bin/pip install --quiet --disable-pip-version-check asn1crypto babel cbor2 chardet \
    cryptography docutils freezegun geoip2 gevent idna Jinja2 libsass lxml lxml_html_clean \
    num2words ofxparse openpyxl passlib pillow polib psutil psycopg2-binary pyOpenSSL pypdf \
    pyserial python-dateutil python-magic python-stdnum pytz pyusb qrcode reportlab requests rjsmin \
    vobject Werkzeug xlrd xlsxwriter xlwt zeep
touch installed
