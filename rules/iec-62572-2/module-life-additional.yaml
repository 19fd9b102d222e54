format: 1
id: iec-62572-2/module-life-additional
title: IEC TR 62572-2, additional life-test criteria
description: >-
  A summary of Table 4, added to the module life test. Its kink limit is that of Table 3, but reaches up to
  the highest rated power. It leaves out the range by current, which the table allows instead, and the
  modulation and the return loss under which spectra are to be measured.

include: [iec-62572-2/module-life]

asks:
  min_temperature: the lowest operating temperature, such as -5 °C
  max_temperature: the highest operating temperature, such as 70 °C
  min_wavelength: the shortest wavelength allowed, such as 1549.6 nm
  max_wavelength: the longest wavelength allowed, such as 1550.6 nm
  max_spectral_width: the upper limit of the RMS spectral width, such as 0.3 nm
  min_side_mode_suppression: the lower limit of side-mode suppression, such as 35 dB
  max_reverse_leakage: the maker's recommended maximum of the laser's reverse leakage, such as 10 µA
  kink_range: the highest rated power as a share of the nominal power, such as 150 %

parameters:
  peak_wavelength: {title: modulated peak wavelength, unit: nm}
  spectral_width: {unit: nm}
  side_mode_suppression: {title: side-mode suppression, unit: dB, aliases: [SMSR]}
  reverse_leakage: {unit: µA}

tests:
  life:
    sweeps: {rated: $kink_range}
    criteria:
      peak_wavelength:
        title: Peak wavelength under modulation
        clause: IEC TR 62572-2, Table 4
        parameter: peak_wavelength
        min: $min_wavelength
        below: $max_wavelength
        measured_at: [$min_temperature, 25 °C, $max_temperature]
        and_between: yes
        read_at: end
      spectral_width:
        title: Spectral width
        clause: IEC TR 62572-2, Table 4
        parameter: spectral_width
        max: $max_spectral_width
        measured_at: [$min_temperature, 25 °C, $max_temperature]
        and_between: yes
        read_at: end
      side_mode_suppression:
        title: Side-mode suppression
        clause: IEC TR 62572-2, Table 4
        parameter: side_mode_suppression
        min: $min_side_mode_suppression
        measured_at: [$min_temperature, 25 °C, $max_temperature]
        and_between: yes
        read_at: end
      snap_on:
        title: Snap-on
        clause: IEC TR 62572-2, Table 4
        parameter: snap_on
        below: 15 %
        measured_at: [$min_temperature, 25 °C, $max_temperature]
        and_between: yes
        read_at: end
      kink:
        clause: IEC TR 62572-2, Tables 3 and 4
      reverse_leakage:
        title: Reverse leakage
        clause: IEC TR 62572-2, Table 4
        parameter: reverse_leakage
        max: $max_reverse_leakage
        measured_at: 25 °C
        read_at: end
