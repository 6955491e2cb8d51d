from service.cli.main import cashline

cashline(prog_name="cashline")
