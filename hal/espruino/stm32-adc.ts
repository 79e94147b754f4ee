// The STM32F4 samples by itself: TIM2's update starts a scan of ADC1, and DMA2's stream 0 fills the ring.
// The registers are those of ST's RM0368. Espruino uses none of the three but the ADC.
import { SAMPLE_HZ } from "../build";
import { RING_WORDS, SCANNED_PINS, SCAN_WORDS, scannedPin } from "./ring";

const RCC_AHB1ENR = 0x40023830;
const RCC_APB1ENR = 0x40023840;
const DMA2EN = 1 << 22;
const TIM2EN = 1;

const TIM2 = 0x40000000;
const TIM_CR1 = TIM2 + 0x00;
const TIM_CR2 = TIM2 + 0x04;
const TIM_CNT = TIM2 + 0x24;
const TIM_ARR = TIM2 + 0x2c;
const UPDATE_IS_TRIGGER = 2 << 4;
/** Espruino halves this bus's clock, and its timers then run at twice that. It comes from the crystal. */
const TIMER_HZ = 84e6;

const ADC = 0x40012000;
const ADC_SR = ADC + 0x00;
const ADC_CR1 = ADC + 0x04;
const ADC_CR2 = ADC + 0x08;
const ADC_SMPR1 = ADC + 0x0c;
const ADC_SMPR2 = ADC + 0x10;
const ADC_SQR1 = ADC + 0x2c;
const ADC_SQR3 = ADC + 0x34;
const ADC_DR = ADC + 0x4c;
const ADC_CCR = ADC + 0x304;
const SCAN = 1 << 8;
const ADON = 1;
const DMA_FOR_EVER = 3 << 8;
const ALIGN_LEFT = 1 << 11;
const ON_TIM2_TRIGGER = (1 << 28) | (6 << 24);
/** 480 cycles for each of nine channels, as analogRead has it. */
const LONGEST_SAMPLING = 0x7ffffff;
const TSVREFE = 1 << 23;
const VREFINT = 17;

const DMA2 = 0x40026400;
const DMA_LIFCR = DMA2 + 0x08;
const DMA_S0CR = DMA2 + 0x10;
const DMA_S0NDTR = DMA2 + 0x14;
const DMA_S0PAR = DMA2 + 0x18;
const DMA_S0M0AR = DMA2 + 0x1c;
const STREAM_0_FLAGS = 0x3d;
/** EN, CIRC, MINC, and half-words at both ends. */
const FILL_RING = 1 | (1 << 8) | (1 << 10) | (1 << 11) | (1 << 13);

/** A0 to A7 are channels 0 to 7, and B0 and B1 the next two. */
function channelOf(pin: string): number {
  return +pin[1] + (pin[0] === "B" ? 8 : 0);
}

/** Until stopStm32Adc, analogRead would spoil the scan. */
export function startStm32Adc(ringAddress: number): void {
  let sequence = VREFINT << (5 * (SCAN_WORDS - 1));
  SCANNED_PINS.split(",").forEach((pin, word) => {
    // It makes the pin an analog input, and turns the ADC on.
    analogRead(scannedPin(word));
    sequence |= channelOf(pin) << (5 * word);
  });
  poke32(RCC_AHB1ENR, peek32(RCC_AHB1ENR) | DMA2EN);
  poke32(RCC_APB1ENR, peek32(RCC_APB1ENR) | TIM2EN);
  poke32(DMA_LIFCR, STREAM_0_FLAGS);
  poke32(DMA_S0PAR, ADC_DR);
  poke32(DMA_S0M0AR, ringAddress);
  poke32(DMA_S0NDTR, RING_WORDS);
  poke32(DMA_S0CR, FILL_RING);

  // The internal reference is the scan's mark, which shows that the channels are in their places.
  poke32(ADC_CCR, TSVREFE);
  poke32(ADC_SMPR1, LONGEST_SAMPLING);
  poke32(ADC_SMPR2, (LONGEST_SAMPLING << 3) | 7);
  poke32(ADC_SQR1, (SCAN_WORDS - 1) << 20);
  poke32(ADC_SQR3, sequence);
  poke32(ADC_CR1, SCAN);
  poke32(ADC_CR2, ADON | DMA_FOR_EVER | ON_TIM2_TRIGGER);

  poke32(TIM_ARR, TIMER_HZ / SAMPLE_HZ - 1);
  poke32(TIM_CNT, 0);
  poke32(TIM_CR2, UPDATE_IS_TRIGGER);
  poke32(TIM_CR1, 1);
}

/** Espruino sets the ADC up only once, so it is left as analogRead needs it. */
export function stopStm32Adc(): void {
  poke32(TIM_CR1, 0);
  // Off, so that a scan under way leaves no result behind.
  poke32(ADC_CR2, 0);
  poke32(DMA_S0CR, 0);
  poke32(ADC_CR1, 0);
  poke32(ADC_SQR1, 0);
  poke32(ADC_SR, 0);
  poke32(ADC_CR2, ADON | ALIGN_LEFT);
}
