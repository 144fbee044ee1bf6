"""An example of each kind of extension: a law, a retrofit and a record format."""

from quakesweep import extensions, retrofits


class Friction(extensions.CustomLaw):
    """A friction device: elastic until it slips, then sliding at a constant force."""

    name = "friction"
    version = "1.0"

    stiffness: extensions.Stiffness
    slip_force: extensions.Force

    @property
    def max_stiffness(self):
        return self.stiffness

    @property
    def yield_deformation(self):
        return self.slip_force / self.stiffness

    @property
    def post_yield_stiffness(self):
        return 0.0

    def opensees_material(self):
        return "ElasticPP", self.stiffness, self.yield_deformation

    def parameters(self):
        return self.stiffness, self.slip_force

    @staticmethod
    def respond(parameters, state, deformation, dt):
        stiffness, slip_force, slip = parameters[0], parameters[1], state[0]
        force = stiffness * (deformation - slip)
        if abs(force) <= slip_force:
            return force, stiffness
        return (slip_force if force > 0 else -slip_force), 0.0

    @staticmethod
    def commit_state(parameters, state, deformation, dt):
        elastic_limit = parameters[1] / parameters[0]
        state[0] = min(max(state[0], deformation - elastic_limit), deformation + elastic_limit)


class FrictionBraces(extensions.CustomRetrofit):
    """Friction braces in each storey of a stick, which slip at a share of the weight above that storey."""

    name = "friction_braces"
    version = "1.0"

    slip_ratio: extensions.Number
    slip_displacement: extensions.Length
    stroke: extensions.Length

    def devices(self, building):
        if building.kind != "stick":
            raise ValueError("these braces are for a stick. In a frame, use 'braces' with the law 'friction'")
        braces = []
        for index in range(len(building.storeys)):
            force = self.slip_ratio * 9.80665 * sum(storey.mass for storey in building.storeys[index:])
            law = Friction(stiffness=force / self.slip_displacement, slip_force=force)
            braces.append(retrofits.Braces(storeys=[index + 1], law=law, deformation_capacity=self.stroke))
        return braces


class ShakeTableLog(extensions.RecordFormat):
    """A text file with the line 'TABLE-LOG <samples per second>', and then one sample on each line, in cm/s2."""

    name = "shake_table"
    version = "1.0"

    def recognises(self, content):
        return content.startswith(b"TABLE-LOG")

    def read(self, content):
        _, rate, *samples = content.decode().split()
        samples = [float(sample) for sample in samples]
        return [extensions.Channel("X", samples, dt=1 / float(rate), units="cm/s2", orientation="horizontal")]
