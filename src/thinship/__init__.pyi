# The public names, for type checkers and editors. A test holds this list to `__init__.py`.

from thinship.basin.layout import Basin as Basin
from thinship.basin.layout import Tow as Tow
from thinship.basin.simulate import simulate_basin as simulate_basin
from thinship.hulls.base import Catamaran as Catamaran
from thinship.hulls.base import Trimaran as Trimaran
from thinship.hulls.read import hull_from_offsets as hull_from_offsets
from thinship.hulls.read import read_hull as read_hull
from thinship.hulls.wigley import TransomWigley as TransomWigley
from thinship.hulls.wigley import Wigley as Wigley
from thinship.jobs.calibrate import calibrate as calibrate
from thinship.jobs.identify import identify as identify
from thinship.jobs.ship import Ship as Ship
from thinship.jobs.shore import shore as shore
from thinship.jobs.spectrogram import spectrogram as spectrogram
from thinship.jobs.survey import survey as survey
from thinship.models.panel import Panel as Panel
from thinship.models.pressure import GeneralTwoPressure as GeneralTwoPressure
from thinship.models.pressure import SinglePressure as SinglePressure
from thinship.models.pressure import TwoPressure as TwoPressure
from thinship.models.ships import Hogner as Hogner
from thinship.models.ships import Michell as Michell
from thinship.records.read import read_record as read_record
from thinship.records.record import Record as Record
from thinship.records.record import write_record as write_record
from thinship.resistance.integral import wave_resistance as wave_resistance
from thinship.resistance.sweep import cancelling_froudes as cancelling_froudes
from thinship.support.errors import ThinshipError as ThinshipError
from thinship.support.errors import ThinshipWarning as ThinshipWarning
from thinship.support.files import snakefile as snakefile
from thinship.tracks.track import Track as Track
from thinship.wake.asymptotics import on_wedge as on_wedge
from thinship.wake.asymptotics import stationary_phase as stationary_phase
from thinship.wake.asymptotics import uniform_approximation as uniform_approximation
from thinship.wake.elevation import signal as signal
from thinship.wake.elevation import surface as surface
from thinship.water.kelvin import dispersion_curve as dispersion_curve
from thinship.water.kelvin import wedge_angle as wedge_angle

__version__: str
from thinship.jobs.load import load as load
